import type { Part } from "../../diagnostics/engine/diagnostic.js";
import type {
  Diagnosis,
  Skipped,
  TestResult,
} from "../../diagnostics/result.js";
import { range } from "../../numeric/vector.js";
import { listed, withCommas } from "../../wording.js";
import { pValue, significant } from "../../format.js";
import {
  grid,
  list,
  numberColumns,
  paragraph,
  type Section,
  section,
  textColumns,
} from "./blocks.js";

/** Each test's best p-value, with the two parts side by side. */
export function testSummarySection({ tests, verdict }: Diagnosis): Section[] {
  const isDoubtful = ({ laws, calibration }: TestResult): boolean =>
    laws[calibration]?.caution !== undefined;
  const { overall } = verdict;
  const isAside = ({ id }: TestResult): boolean =>
    overall.p !== null && !overall.tests.includes(id);
  const nameOf = (test: TestResult): string =>
    (isAside(test) ? `(${test.id})` : test.id) + (isDoubtful(test) ? "*" : "");
  const key = [
    tests.some(isAside) ? "The verdict leaves out those in brackets." : "",
    tests.some(isDoubtful) ? "* This p-value can be far off." : "",
  ];
  const [random, fixed] = (["random", "fixed"] as const).map((part) =>
    tests
      .filter((test) => test.part === part)
      .map((test) => [nameOf(test), pValue(test.p)]),
  );
  const rows = range(Math.max(random.length, fixed.length)).map((i) =>
    [random, fixed].flatMap((cells) => cells[i] ?? ["", ""]),
  );
  const columns = ["Random part", "Fixed part"].flatMap((title) => [
    ...textColumns(title),
    ...numberColumns("p"),
  ]);
  return section(
    "Published tests",
    grid(columns, rows),
    paragraph(key.join(" ").trim()),
  );
}

export function testSections(diagnosis: Diagnosis, part: Part): Section[] {
  const tests = diagnosis.tests.filter((test) => test.part === part);
  const cautions = [...new Set(tests.flatMap(cautionsOf))];
  const notes = tests.flatMap(({ id, notes }) =>
    notes.map(({ message }): Skipped => ({ id, reason: message })),
  );
  return section(
    `Tests of the ${part} part`,
    grid(
      [
        ...textColumns("Test"),
        ...numberColumns("Statistic", "Bootstrap p", "Reference p"),
        ...textColumns("Reference distribution"),
      ],
      tests.flatMap((test) => rowsOf(test, cautions)),
    ),
    list([
      ...cautions.map((caution, i) => `${markOf(i)} ${caution}`),
      ...byReason(notes),
    ]),
  );
}

function cautionsOf({ laws }: TestResult): string[] {
  return Object.values(laws).flatMap(({ caution }) => caution ?? []);
}

const markOf = (index: number): string => `[${index + 1}]`;

/**
 * A test's rows: the bootstrap p-value, and one row per reference distribution.
 */
function rowsOf(test: TestResult, cautions: readonly string[]): string[][] {
  const { bootstrap, ...others } = test.pValues;
  const lead = [
    test.id,
    significant(test.statistic),
    bootstrap === undefined ? "" : pValue(bootstrap),
  ];
  const rows = Object.entries(others).map(([name, p], i) => {
    const { law, caution } = test.laws[name];
    const mark = caution ? `${markOf(cautions.indexOf(caution))} ` : "";
    return [...(i === 0 ? lead : ["", "", ""]), pValue(p), mark + law];
  });
  return rows.length > 0 ? rows : [[...lead, "", ""]];
}

export function skippedSection({ skipped }: Diagnosis): Section[] {
  return section("Skipped tests", list(byReason(skipped)));
}

/** Says each reason once, after all the tests that share it. */
function byReason(entries: readonly Skipped[]): string[] {
  const reasons = new Set(entries.map(({ reason }) => reason));
  return [...reasons].map((reason) => {
    const sharing = entries.filter((entry) => entry.reason === reason);
    const said = sharing.length > 1 ? reason.replace(/^It /, "Each ") : reason;
    return `${listed(sharing.map(({ id }) => id))}: ${said}`;
  });
}

export function bootstrapSection({ bootstrap }: Diagnosis): Section[] {
  const { replicates, failed, seed, refitted } = bootstrap;
  if (replicates === 0) return [];
  return section(
    "Bootstrap",
    paragraph(
      `${withCommas(replicates)} data sets were simulated from the fit with seed ${seed}, and ${refitted ? "refitted" : "examined at its estimates"}; ` +
        `${failed || "none"} failed. No p-value from them can be below ${pValue(1 / (1 + replicates - failed))}.`,
    ),
  );
}
