// The command as a whole process, beside an empty one.
import { COMMAND, runNode } from "../command.js";
import { TOENAIL } from "../data.js";
import { duration, figure, printHeader, printRow, time } from "../measure.js";

const { file, formula } = TOENAIL;
const flags = ["--formula", formula, "--family", "binomial"];
const [empty, whole] = await time([
  () => runNode("-e", "0"),
  () => runNode(COMMAND, "fit", file, ...flags),
]);

printHeader("`node -e 0`", "`mixcheck fit` on toenail", "Ratio");
printRow(duration(empty), duration(whole), `${figure(whole / empty)}×`);
