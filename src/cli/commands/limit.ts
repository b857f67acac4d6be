import { limitSections } from "../../report/content/limit.js";
import { asText } from "../../report/text/layout.js";
import { limit } from "../../study/limit/limit.js";
import { type Command, JSON_FLAGS } from "../command.js";
import { print, printJson } from "../output.js";
import { ABOUT_SCENARIO, readScenario } from "../scenario.js";

export const command: Command<{ json?: boolean }> = {
  operand: "SCENARIO",
  description: `Finds where the estimates of a binary model go as the clusters grow in number, on observed and on coarsened data. A cluster may have up to 16 rows. ${ABOUT_SCENARIO}`,
  flags: { Output: JSON_FLAGS },
  examples: ["mixcheck limit examples/scenarios/huang-2009-case-1.json"],

  async run([path], { json }) {
    const result = limit(await readScenario(path));
    await (json ? printJson(result) : print(asText(limitSections(result))));
  },
};
