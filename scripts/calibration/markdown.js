/** The first column is text, and the rest are numbers unless `text` is set. */
export function table(header, rows, { text = false } = {}) {
  const rule = header.map((_, i) => (i === 0 || text ? "---" : "--:"));
  return [header, rule, ...rows]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

export const NONE = "–";

/** A study's rate, or NONE where no run gave the p-value. */
export const shown = (rate, digits) => rate?.rate.toFixed(digits) ?? NONE;

export const boldIf = (condition, text) => (condition ? `**${text}**` : text);

export const code = (text) => `\`${text}\``;
