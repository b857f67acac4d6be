import { fit } from "../../fit/fitted-model.js";
import { fitSections } from "../../report/content/fit.js";
import { CONTRAST_FLAGS, MODEL_FLAGS } from "../../report/flags.js";
import { asText } from "../../report/text/layout.js";
import { type Command, JSON_FLAGS, optionsOf } from "../command.js";
import { ABOUT_DATA, readData, READING } from "../data.js";
import { print, printJson } from "../output.js";

export const command: Command<{ contrast?: string[]; json?: boolean }> = {
  operand: "DATA",
  description: `Fits a linear, generalized or nonlinear mixed model. ${ABOUT_DATA}`,
  required: ["formula"],
  flags: {
    Model: MODEL_FLAGS,
    Output: { ...CONTRAST_FLAGS, ...JSON_FLAGS },
    ...READING,
  },
  examples: [
    'mixcheck fit toenail.csv --formula "outcome ~ treatment * time + (1 | id)" --family binomial',
    'mixcheck fit sleep.xlsx --formula "Reaction ~ Days + (Days | Subject)" --method reml',
    'mixcheck fit soybean.csv --formula "weight ~ SSlogis(Time, Asym, xmid, scal)" --param "Asym ~ 1 + (1 | Plot)"',
  ],

  async run([path], options) {
    const data = await readData(path, options);
    const model = fit(data, optionsOf(MODEL_FLAGS, options));
    const contrasts = (options.contrast ?? []).map((sum) =>
      model.contrast(sum),
    );
    if (options.json) await printJson({ schema: 1, fit: model, contrasts });
    else await print(asText(fitSections(model, contrasts)));
  },
};
