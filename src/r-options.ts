// The names that R's mixed-model packages give to options, with ours.

/** Writes an option with its value, as a flag or as a library option. */
export type Spelling = (option: string, value: string) => string;

interface Counterpart {
  /** R's names, in lower case and without punctuation. */
  readonly names: readonly string[];
  /** The advice applies wherever this option is taken. */
  readonly option: string;
  /** A value of that option, to show as the example. */
  readonly value?: string;
  /** What follows the example, or stands in its place. */
  readonly remark?: string;
}

const COUNTERPARTS: readonly Counterpart[] = [
  {
    names: ["zi", "ziformula", "zifixed", "zeroinfl"],
    option: "zeroInflation",
    value: "~ 1",
  },
  { names: ["hu"], option: "hurdle", value: "~ 1" },
  {
    names: ["disp", "dispformula", "sigmaformula"],
    option: "dispersion",
    value: "~ x",
  },
  { names: ["nagq", "agq"], option: "points", value: "25" },
  {
    names: ["reml"],
    option: "method",
    value: "reml",
    remark: "The default is maximum likelihood.",
  },
  {
    names: ["contrasts"],
    option: "coding",
    value: "sum",
    remark: "That is contr.sum; the default is contr.treatment.",
  },
  {
    names: ["cor", "corr", "corstr", "corar1", "corcar1", "autocor"],
    option: "correlation",
    value: "ar1(time)",
    remark: "Without a column, ar1 follows the order of the rows.",
  },
  { names: ["map"], option: "hold", value: "a=1,b=2" },
  { names: ["nsim"], option: "bootstrap", value: "500" },
  { names: ["ncpus", "cores", "mccores"], option: "workers", value: "2" },
  { names: ["sep"], option: "delimiter", value: ";" },
  { names: ["dec"], option: "decimal", value: "," },
  { names: ["nastrings"], option: "missing", value: "-99" },
  {
    names: ["fixed"],
    option: "formula",
    value: "y ~ x + (1 | group)",
    remark: "One formula holds the fixed and the random terms.",
  },
  {
    names: ["offset"],
    option: "formula",
    remark:
      'An offset is a term of the formula, as in "y ~ x + offset(log(exposure)) + (1 | group)".',
  },
  {
    names: ["data"],
    option: "formula",
    remark:
      "The data come first and have no name, as in mixcheck fit data.csv or fit(data, options).",
  },
  {
    names: ["naaction"],
    option: "formula",
    remark: "Rows with missing values are always dropped, with a note.",
  },
  {
    names: ["subset"],
    option: "formula",
    remark: "Select the rows beforehand.",
  },
  {
    names: ["control", "optimizer"],
    option: "formula",
    remark: "The optimiser has no settings.",
  },
];

/**
 * Sentences, with a space before them, on what takes the place of one of R's
 * options, or "" for any other name.
 */
export function adviceOnROption(
  name: string,
  known: readonly string[],
  spell: Spelling = (option, value) =>
    `${option}: ${/^\d+$/.test(value) ? value : `"${value}"`}`,
): string {
  const plain = name.toLowerCase().replace(/[-_.]/g, "");
  const found = COUNTERPARTS.find(
    ({ names, option }) => names.includes(plain) && known.includes(option),
  );
  if (!found) return "";
  const { option, value, remark } = found;
  const example = value ? ` Use ${spell(option, value)}.` : "";
  return remark ? `${example} ${remark}` : example;
}
