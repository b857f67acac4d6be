/** The first column is text, and the rest are numbers unless `text` is set. */
export function table(
  header: string[],
  rows: (string | number)[][],
  { text = false } = {},
): string {
  const rule = header.map((_, i) => (i === 0 || text ? "---" : "--:"));
  return [header, rule, ...rows]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

export const NONE = "–";

/** A study's rate, or NONE where no run gave the p-value. */
export const shown = (
  rate: { rate: number } | null | undefined,
  digits: number,
): string => rate?.rate.toFixed(digits) ?? NONE;

export const boldIf = (condition: boolean, text: string): string =>
  condition ? `**${text}**` : text;

export const code = (text: string): string => `\`${text}\``;
