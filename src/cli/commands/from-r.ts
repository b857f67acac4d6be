import { diagnose } from "../../diagnostics/diagnose.js";
import { fit } from "../../fit/fitted-model.js";
import { spell } from "../../formula/syntax.js";
import { MODEL_FLAGS } from "../../report/flags.js";
import { type Command, optionsOf } from "../command.js";
import { readBytes } from "../files.js";
import { print } from "../output.js";
import { ProgressBar } from "../progress.js";
import { checkAgreement } from "../r/agreement.js";
import { flagsInR } from "../r/flags.js";
import { repairCall } from "../r/repairs.js";
import { readRequest, type Request, tableOf } from "../r/request.js";

/** R reads the progress line by line, and redraws it itself. */
const PROGRESS_MILLISECONDS = 200;

export const command: Command<object> = {
  operand: "FILE",
  description:
    "Diagnoses the model in a file that the R package wrote, and prints JSON. In R, call mixcheck(model).",
  flags: {},
  examples: ["mixcheck from-r model.json"],

  async run([path]) {
    const request = readRequest(await readBytes(path));
    const { options, given } = request;
    const table = tableOf(request);
    const changes = optionsOf(MODEL_FLAGS, given);
    const settings = Object.fromEntries(
      Object.entries(given).filter(([name]) => !(name in changes)),
    );

    const { points, ...others } = changes;
    const own = fit(table, { ...options, points });
    const agreement = checkAgreement(own, request.fit, (points) =>
      fit(table, { ...options, points }),
    );
    const isChanged = Object.keys(others).length > 0;
    const model = isChanged ? fit(table, { ...options, ...changes }) : own;
    const onProgress = new ProgressBar(PROGRESS_MILLISECONDS).update;
    const diagnosis = await diagnose(model, { ...settings, onProgress });

    const callFor = (change: object | null): string | null =>
      change && repairCall({ ...others, ...change }, request, table);
    const { findings, repaired } = diagnosis;
    const result = {
      ...diagnosis,
      agreement,
      call: isChanged ? callFor({}) : undefined,
      findings: findings?.map((each) => ({
        ...each,
        call: callFor(each.change),
      })),
      repaired: repaired && { ...repaired, call: callFor(repaired.change) },
    };
    await print(`${JSON.stringify(result, inWordsOfR(request))}\n`);
  },
};

/** Turns flags into arguments, and takes the backticks off the columns that R computed, except in code. */
function inWordsOfR({
  call,
}: Request): (key: string, value: unknown) => unknown {
  const names = Object.keys(call.computed);
  return (key, value) =>
    typeof value === "string" && key !== "call"
      ? names.reduce(
          (text, name) => text.split(spell(name)).join(name),
          flagsInR(value),
        )
      : value;
}
