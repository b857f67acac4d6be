// The tables of rejection rates on true models.
import { FIXED, RANDOM } from "./designs.js";
import { code, shown, table } from "./markdown.js";
import type { Rate, Study, Summary } from "./runs.js";

const LEVEL = 0.05;
export const BAND = [0.035, 0.065];

export const testIn = (
  cell: Summary,
  id: string,
): Summary["tests"][number] | undefined =>
  cell.tests.find((test) => test.id === id);

/** A row of a table: its name, and how to read its rate from a summary. */
type Row = [name: string, read: (cell: Summary) => Rate | null | undefined];

const ROWS = [...RANDOM, ...FIXED].map((id): Row => [
  code(id),
  (cell) => testIn(cell, id)?.p,
]);

export function isOutside(rate: { rate: number } | null | undefined): boolean {
  const rounded = Number(shown(rate, 3));
  return rounded < BAND[0] || rounded > BAND[1];
}

/** The Monte Carlo error of an exact size. Pooling adds the noise of the critical value. */
const errorOf = ({ bootstrap }: Summary, runs: number): number =>
  Math.sqrt(((bootstrap.pooled ? 2 : 1) * LEVEL * (1 - LEVEL)) / runs);

/** The mean rate over all designs, weighted by their runs. */
function overall(rates: (Rate | null | undefined)[]): { rate: number } {
  const known = rates.filter((rate) => !!rate);
  const total = (of: (rate: Rate) => number): number =>
    known.reduce((sum, each) => sum + of(each), 0);
  const runs = total(({ runs }) => runs);
  return { rate: total(({ rate, runs }) => rate * runs) / runs };
}

/** The lowest and the highest of some rates. */
function span(rates: (Rate | null | undefined)[]): string {
  const known = rates.filter((rate) => !!rate).sort((a, b) => a.rate - b.rate);
  const ends = new Set([known[0], known.at(-1)].map((rate) => shown(rate, 3)));
  return [...ends].join("–");
}

export function sizeTable(studies: Study[]): string {
  const rows = ROWS.map(([name, read]) => {
    const ratesOf = (key: keyof Omit<Study, "label">): ReturnType<Row[1]>[] =>
      studies.map((study) => read(study[key]));
    return [
      name,
      shown(overall(ratesOf("usual")), 3),
      span(ratesOf("usual")),
      span(ratesOf("asymptotic")),
      span(ratesOf("trustedAsymptotic")),
    ];
  });
  return table(
    ["", "Bootstrap", "By design", "`--bootstrap 0`", "Without a caution"],
    rows,
  );
}

/** How many sizes lie outside the band, and whether chance explains them. */
export function sizeSummary(studies: Study[]): string {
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
    `Of these ${sizes.length} sizes, ${outside.length} lie outside ${BAND.join(" to ")}. ` +
    `The furthest from ${LEVEL} is ${worst.text}, by ${worst.errors.toFixed(1)} Monte Carlo errors.`
  );
}
