// One line for each assumption of the model: whether it holds, fails or was not checked.
import type { CheckCode } from "../../diagnostics/checks/catalog.js";
import type { ModelPart } from "../../diagnostics/checks/check.js";
import { LEVEL } from "../../diagnostics/engine/verdict.js";
import type { Diagnosis } from "../../diagnostics/result.js";
import { pEquals, pValue } from "../../format.js";
import { listed } from "../../wording.js";
import {
  type Block,
  checklistEntry,
  type ChecklistItem,
  facts,
  grid,
  list,
  numberColumns,
  type Outcome,
  OUTCOME_WORDS,
  paragraph,
  type Section,
  section,
  textColumns,
} from "./blocks.js";
import { PARTS } from "./verdict.js";

/** An assumption's short name, and the statement that it makes. */
type Assumption = readonly [name: string, statement: string];

const DISPERSION: Assumption = [
  "dispersion",
  "The dispersion is as the family expects",
];
const RESIDUAL_SHAPE: Assumption = [
  "shape of the residuals",
  "Residuals have the expected shape",
];

/** The assumption that each check examines. Checks may share one. */
const ASSUMPTIONS: Record<CheckCode, Assumption> = {
  overdispersion: DISPERSION,
  underdispersion: DISPERSION,
  "zero-inflation": ["zeros", "There are no extra zeros"],
  "unequal-variance": ["equal variance", "Residuals are equally spread"],
  skewness: RESIDUAL_SHAPE,
  "heavy-tails": RESIDUAL_SHAPE,
  "outlying-rows": ["outlying rows", "No row is an outlier"],
  "serial-correlation": [
    "serial correlation",
    "Successive rows are independent",
  ],
  slope: ["random slopes", "No random slope is missing"],
  grouping: ["grouping factors", "No grouping factor is missing"],
  variance: ["variance between levels", "Random effects are equally spread"],
  shape: ["normal random effects", "Random effects are normal"],
  "outlying-levels": ["outlying levels", "No level is an outlier"],
  curvature: ["curvature", "No curve is missing"],
  interaction: ["interactions", "No interaction is missing"],
  link: ["link", "Effects add up on the model's scale"],
  confounding: [
    "confounding by level",
    "Effects agree within and between levels",
  ],
  "cluster-size": [
    "cluster size",
    "A level's size is unrelated to its response",
  ],
};

interface Entry extends ChecklistItem {
  readonly name: string;
  readonly part: ModelPart;
}

function entriesOf(diagnosis: Diagnosis, brief = false): Entry[] {
  const { checks, skippedChecks } = diagnosis;
  return [...new Set(Object.values(ASSUMPTIONS))].flatMap((assumption) => {
    const isOwn = ({ code }: { code: string }): boolean =>
      ASSUMPTIONS[code as CheckCode] === assumption;
    const [ran, skipped] = [checks.filter(isOwn), skippedChecks.filter(isOwn)];
    const part = [...ran, ...skipped].at(0)?.part;
    if (!part) return [];
    const [name, text] = assumption;
    const entry = (outcome: Entry["outcome"], remark = ""): Entry[] => [
      { name, part, text, outcome, remark },
    ];
    if (diagnosis.findings.some(isOwn)) return entry("fails");
    if (ran.length === 0) return entry("open", skipped[0].reason);
    const p = Math.min(...ran.map((check) => check.p));
    return p > LEVEL
      ? entry("holds")
      : entry(
          "doubtful",
          brief ? pEquals(p) : `${pEquals(p)}, ${excuseOf(diagnosis)}`,
        );
  });
}

/** Why a small p-value is not a finding. */
function excuseOf({ findings }: Diagnosis): string {
  return findings.some(({ code }) => code !== "unexplained")
    ? "perhaps from a fault above"
    : "perhaps by chance";
}

const isChecked = ({ outcome }: Entry): boolean => outcome !== "open";

const ORDER: readonly Outcome[] = ["fails", "doubtful", "holds", "open"];

export function checklistSection(
  diagnosis: Diagnosis,
  brief: boolean,
): Section[] {
  const entries = entriesOf(diagnosis, brief).sort(
    (a, b) => ORDER.indexOf(a.outcome) - ORDER.indexOf(b.outcome),
  );
  if (!entries.some(isChecked)) {
    const reasons = new Set(entries.map(({ remark }) => remark));
    return section("Assumptions: not checked", list([...reasons]));
  }
  if (brief) {
    return section(
      "Assumptions",
      abridged(entries, diagnosis.findings.length > 1),
    );
  }
  const groups = PARTS.map(([part, title]) => ({
    title,
    items: entries.filter((entry) => entry.part === part),
  })).filter(({ items }) => items.length > 0);
  return section("Assumptions", { kind: "checklist", groups });
}

/**
 * All that was not checked shares a line, without the reasons. Where several findings
 * leave little room, only what fails has a line of its own.
 */
function abridged(entries: readonly Entry[], isCrowded: boolean): Block {
  const shared = ORDER.slice(isCrowded ? 1 : -1);
  const lines: (readonly [string, string])[] = [
    ...entries
      .filter(({ outcome }) => !shared.includes(outcome))
      .map(checklistEntry),
    ...shared.map((outcome): [string, string] => [
      outcome === "holds" ? "no fault in" : OUTCOME_WORDS[outcome],
      namesOf(entries.filter((entry) => entry.outcome === outcome)),
    ]),
  ];
  return facts(lines.filter(([, text]) => text));
}

function namesOf(entries: readonly Entry[]): string {
  return listed(entries.map(({ name }) => name));
}

/** What was checked and what was not, for the opening of a model that passes. */
export function coverageFacts(diagnosis: Diagnosis): Block {
  const entries = entriesOf(diagnosis);
  const lists: [string, string][] = [
    ["Checked", namesOf(entries.filter(isChecked))],
    ["Not checked", namesOf(entries.filter((entry) => !isChecked(entry)))],
  ];
  return facts(lists.filter(([, names]) => names));
}

export function checkTableSection({ checks }: Diagnosis): Section[] {
  if (checks.length === 0) return [];
  return section(
    "Checks",
    grid(
      [
        ...textColumns("Check"),
        ...numberColumns("p"),
        ...textColumns("Strongest for"),
      ],
      checks.map(({ code, p, candidates: [first] }) => [
        code,
        pValue(p),
        [first?.parameter, first?.term, first?.group]
          .filter(Boolean)
          .join(", "),
      ]),
    ),
    paragraph(
      "Each p-value allows for the places where its check looked, but not for the other checks.",
    ),
  );
}
