// The tables of rejection rates on true models.
import { FIXED, RANDOM } from "./designs.js";
import { boldIf, code, NONE, shown, table } from "./markdown.js";

const LEVEL = 0.05;
const BAND = [0.035, 0.065];

export const testIn = (cell, id) => cell.tests.find((test) => test.id === id);

/** Each row of a table, and how to read its rate from a cell. */
const ROWS = Object.entries({ random: RANDOM, fixed: FIXED }).flatMap(
  ([part, ids]) => [
    ...ids.map((id) => [code(id), (cell) => testIn(cell, id)?.p]),
    [`Verdict, ${part} part`, (cell) => cell.verdict[part]],
  ],
);

function isOutside(rate) {
  const rounded = Number(shown(rate, 3));
  return rounded < BAND[0] || rounded > BAND[1];
}

/** Of a size that is the level. Pooling adds the noise of the critical value. */
const errorOf = ({ bootstrap }, runs) =>
  Math.sqrt(((bootstrap.pooled ? 2 : 1) * LEVEL * (1 - LEVEL)) / runs);

/** Over all designs, each counting by its runs. */
function overall(rates) {
  const known = rates.filter(Boolean);
  const total = (of) => known.reduce((sum, each) => sum + of(each), 0);
  const runs = total(({ runs }) => runs);
  return { rate: total(({ rate, runs }) => rate * runs) / runs, runs };
}

export function sizeTable(studies) {
  const cells = studies.map(({ usual }) => usual);
  const rows = ROWS.map(([name, read]) => {
    const rates = cells.map(read);
    const marked = (rate) => boldIf(isOutside(rate), shown(rate, 3));
    return [name, ...[...rates, overall(rates)].map(marked)];
  });
  return table(
    ["", ...studies.map(({ label }) => label), "All"],
    [
      ...rows,
      ["Runs", ...cells.map(({ runs }) => runs), ""],
      ["Failed fits", ...cells.map(({ failed }) => failed.count), ""],
      [
        "Monte Carlo error",
        ...cells.map((cell) => errorOf(cell, cell.runs).toFixed(3)),
        "",
      ],
    ],
  );
}

/** How many sizes lie outside the band, and whether chance explains them. */
export function sizeSummary(studies) {
  const sizes = studies.flatMap(({ label, usual }) =>
    ROWS.flatMap(([name, read]) => {
      const rate = read(usual);
      if (!rate) return [];
      const errors = Math.abs(rate.rate - LEVEL) / errorOf(usual, rate.runs);
      return { rate, errors, text: `${name} on ${label}` };
    }),
  );
  const outside = sizes.filter(({ rate }) => isOutside(rate));
  const [worst] = sizes.toSorted((a, b) => b.errors - a.errors);
  return (
    `Of these ${sizes.length} sizes, ${outside.length} lie outside ${BAND.join(" to ")}, and are bold. ` +
    `The furthest from ${LEVEL} is ${worst.text}, by ${worst.errors.toFixed(1)} Monte Carlo errors.`
  );
}

/** Each cell has all rejections and, if they differ, those without a caution. */
export function lawTable(studies) {
  const rows = ROWS.map(([name, read]) => [
    name,
    ...studies.map(({ byLaws, byTrustedLaws, everyLaw }) => {
      if (name.startsWith("Verdict")) {
        return everyLaw ? shown(read(byLaws), 3) : NONE;
      }
      const [all, trusted] = [byLaws, byTrustedLaws].map((cell) =>
        shown(read(cell), 3),
      );
      return all === trusted
        ? all
        : `${all} (${Number(trusted) ? trusted : 0})`;
    }),
  ]);
  return table(["", ...studies.map(({ label }) => label)], rows);
}
