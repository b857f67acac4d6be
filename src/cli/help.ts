import {
  code,
  facts,
  paragraph,
  type Section,
  section,
} from "../report/content/blocks.js";
import { type Flag, type Flags, spellingOf } from "../report/flags.js";
import { asText } from "../report/text/layout.js";
import { type Command, flagsOf } from "./command.js";

export function overview(summaries: [string, string][]): string {
  return asText([
    ...section(
      "Usage: mixcheck COMMAND FILE [flags]",
      paragraph(
        "Fits linear, generalized and nonlinear mixed models, and says what is wrong with them, what repairs it, and whether that matters.",
      ),
    ),
    ...section("Commands", facts(summaries)),
    ...section(
      "Example",
      code(
        'mixcheck diagnose trial.csv --formula "y ~ arm * time + (1 | id)" --family binomial',
      ),
    ),
    ...section(
      "More",
      facts([
        ["mixcheck COMMAND --help", "a command's flags, with examples"],
        ["mixcheck --version", "the version"],
      ]),
    ),
  ]);
}

export function commandHelp(name: string, command: Command): string {
  const { operand, description, required = [], flags, examples } = command;
  const all = flagsOf(command);
  const needed = required.map((option) => usageOf(option, all[option]));
  return asText([
    ...section(
      ["Usage: mixcheck", name, operand, ...needed, "[flags]"].join(" "),
      paragraph(description),
    ),
    ...Object.entries(flags).flatMap(flagSection),
    ...section("Examples", ...examples.map(code)),
  ]);
}

function flagSection([title, flags]: [string, Flags]): Section[] {
  return section(
    title,
    facts(
      Object.entries(flags).map(([name, flag]) => [
        usageOf(name, flag),
        flag.help + (flag.kind === "repeatable" ? "; repeatable" : ""),
      ]),
    ),
  );
}

function usageOf(name: string, flag: Flag): string {
  return `${spellingOf(name, flag)} ${flag.value ?? ""}`.trim();
}
