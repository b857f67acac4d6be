// One data set for each of many responses on the same design.
import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { parseFormula } from "../formula/parse.js";
import { errorAt, namesIn, spell } from "../formula/syntax.js";
import { tokenize } from "../formula/tokens.js";
import type { DataSets } from "./data-sets.js";

/** Stands for the response on the left of a formula, as in `log(.) ~ x`. */
const PLACEHOLDER = ".";

/** `usedBy` gives the columns that an analysis with some formula reads. */
export function splitResponses(
  table: Table,
  responses: readonly string[] | string,
  formula: string,
  usedBy: (formula: string) => string[],
): DataSets {
  const formulaOf = formulaTemplate(formula);
  const design = usedBy(formulaOf("0"));
  const names = chooseColumns(table, responses, design);
  return {
    total: names.length,
    *jobs() {
      for (const name of names) {
        yield {
          by: name,
          table: table.pack([...design, name]),
          formula: formulaOf(spell(name)),
        };
      }
    },
  };
}

/** A function from a response, as a formula spells it, to the whole formula. */
function formulaTemplate(formula: string): (response: string) => string {
  const { left } = parseFormula(formula);
  const tokens = tokenize(formula);
  const tilde = tokens.findIndex((t) => t.kind === "symbol" && t.text === "~");
  if (!left || left.kind === "name") {
    return (response) => `${response} ${formula.slice(tokens[tilde].position)}`;
  }
  if (!namesIn(left).includes(PLACEHOLDER)) {
    throw errorAt(
      left,
      'With --responses, write "." for the response, as in log(.) ~ x + (1 | group).',
    );
  }
  return (response) =>
    tokens
      .map(({ kind, text, position }, i) => {
        const written = formula.slice(position, tokens[i + 1]?.position);
        const isPlaceholder =
          i < tilde && kind === "name" && text === PLACEHOLDER;
        return isPlaceholder ? written.replace(/\S+/, () => response) : written;
      })
      .join("");
}

/**
 * Selects columns by name, or by a pattern in which `*` matches any text.
 * Patterns skip the columns of the design.
 */
function chooseColumns(
  table: Table,
  responses: readonly string[] | string,
  design: readonly string[],
): string[] {
  const chosen = itemsOf(responses, table).flatMap((item) => {
    if (table.has(item)) return item;
    if (!item.includes("*")) throw new InputError(table.describeUnknown(item));
    const found = table.names.filter(
      (name) => matches(name, item) && !design.includes(name),
    );
    if (found.length > 0) return found;
    throw new InputError(`--responses "${item}" matches no column.`);
  });
  if (chosen.length > 0) return [...new Set(chosen)];
  throw new InputError("--responses needs at least one column.");
}

function itemsOf(
  responses: readonly string[] | string,
  table: Table,
): string[] {
  if (Array.isArray(responses)) return responses.map(String);
  const text = String(responses);
  if (table.has(text)) return [text];
  return text.split(",").flatMap((item) => item.trim() || []);
}

function matches(name: string, pattern: string): boolean {
  const [head, ...pieces] = pattern.split("*");
  const tail = pieces.pop() ?? "";
  let at = head.length;
  for (const piece of pieces) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return name.startsWith(head) && name.slice(at).endsWith(tail);
}
