// A user's program for release 0.1.0, with every export, method and option.
// It must keep compiling and running as it is, so never edit it.
import {
  diagnose,
  diagnoseEach,
  fit,
  fitEach,
  FitError,
  InputError,
  quadrature,
} from "mixcheck";
import type {
  BatchRecord,
  Data,
  DiagnoseEachOptions,
  DiagnoseOptions,
  Diagnosis,
  FitEachOptions,
  FitOptions,
  FitRecord,
  FitResult,
  FittedModel,
  Note,
  Progress,
  QuadratureOptions,
  QuadratureResult,
  TestId,
  TestResult,
} from "mixcheck";
import { readTable } from "mixcheck/files";
import type { ReadOptions, Table } from "mixcheck/files";
import { htmlReport, readResult, textReport } from "mixcheck/report";
import type { HtmlOptions, Result } from "mixcheck/report";
import { limit, simulateRuns, study, summariseRuns } from "mixcheck/study";
import type {
  LimitResult,
  Run,
  RunOptions,
  Scenario,
  StudyOptions,
  StudyResult,
  SummaryOptions,
} from "mixcheck/study";

type Read = (path: string) => Uint8Array;

const TOENAIL: FitOptions = {
  formula: "outcome ~ treatment * time + (1 | id)",
  family: "binomial",
};
const SLEEP = "Reaction ~ Days + (1 | Subject)";

const SCENARIO: Scenario = {
  schema: 1,
  design: { clusters: 60, size: 4, between: { x: [0, 1] }, within: { t: "j" } },
  truth: {
    predictor: "-1 + x + 0.25 * t + b",
    effects: { b: { law: "normal", sd: 1.5 } },
  },
  fit: { formula: "y ~ x + t + (1 | id)", family: "binomial" },
  diagnose: { tests: ["determinant", "coarsened"] },
  runs: 4,
};

const progress: Progress[] = [];
const WORK: StudyOptions = {
  workers: 1,
  signal: new AbortController().signal,
  onProgress: (step) => void progress.push(step),
};

async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

async function reading(read: Read): Promise<object> {
  const options: ReadOptions = {
    delimiter: ";",
    decimal: ",",
    encoding: "utf-8",
    skip: 1,
    missing: ["-99"],
  };
  const text = "A title\ng;y\na;1,5\nb;-99\na;2,5\n";
  const table: Table = await readTable(new TextEncoder().encode(text), options);
  const notes: readonly Note[] = table.notes;
  const { levels, codes } = table.factor("g");
  const sheet = await readTable(read("test/data/fixtures/two-sheets.xlsx"), {
    sheet: 2,
  });
  return {
    names: table.names,
    rowCount: table.rowCount,
    numbers: table.numbers("y"),
    levels,
    codes,
    notes,
    sheet: sheet.names,
  };
}

function fits(
  toenail: Data,
  sleep: Data,
  soybean: Data,
  epil: Data,
): Record<string, FitResult> {
  const counts = "y ~ lbase + trt + (1 | subject)";
  return {
    logit: fit(toenail, {
      ...TOENAIL,
      link: "logit",
      points: "auto",
      method: "ml",
      random: "normal",
    }),
    probit: fit(toenail, { ...TOENAIL, link: "probit", points: 25 }),
    cloglog: fit(toenail, { ...TOENAIL, link: "cloglog" }),
    held: fit(toenail, { ...TOENAIL, hold: { treatment: 0 } }),
    byGroup: fit(toenail, { ...TOENAIL, randomVariance: "~ treatment" }),
    hl1: fit(toenail, { ...TOENAIL, method: "hl1" }),
    hl2: fit(toenail, { ...TOENAIL, method: "hl2" }),
    poisson: fit(epil, { formula: counts, family: "poisson", link: "log" }),
    t: fit(epil, { formula: counts, family: "poisson", random: "t:4" }),
    snp: fit(sleep, { formula: SLEEP, random: "snp:1" }),
    mixture: fit(sleep, { formula: SLEEP, random: "mixture:2" }),
    negativeBinomial: fit(epil, {
      formula: counts,
      family: "negative-binomial",
    }),
    gamma: fit(sleep, { formula: SLEEP, family: "gamma", link: "inverse" }),
    reml: fit(sleep, {
      formula: "Reaction ~ Days + (Days | Subject)",
      family: "gaussian",
      link: "identity",
      method: "reml",
      variance: "constant",
      correlation: "independent",
    }),
    nonlinear: fit(soybean, {
      formula: "weight ~ Asym / (1 + exp((xmid - Time) / scal))",
      start: { Asym: 18, xmid: 52, scal: 8 },
      param: ["Asym ~ 1 + (1 | Plot)"],
      variance: "power",
      correlation: "ar1",
    }),
  };
}

function methods(model: FittedModel, smaller: FittedModel): object {
  const rows = [{ treatment: 1, time: 12 }];
  return {
    covariance: model.covariance({ robust: true }),
    intervals: model.intervals({ level: 0.9, robust: true }),
    contrasts: [
      model.contrast("treatment + 12 * treatment:time"),
      model.contrast({ time: 1 }, { level: 0.9, robust: true }),
    ],
    compare: model.compare(smaller),
    randomEffects: model.randomEffects(),
    conditional: model.predict(undefined, { type: "conditional" }),
    marginal: model.predict(rows, { type: "marginal", scale: "response" }),
    fixed: model.predict(
      { treatment: [1], time: [12] },
      { type: "fixed", scale: "link" },
    ),
    clusterScores: model.clusterScores(),
    simulate: model.simulate({ seed: 1 }),
    rowsUsed: model.rowsUsed(),
  };
}

const nodesOf = (test: TestResult): number[] =>
  test.id === "gradient" ? [test.details.nodes] : [];

async function diagnosing(model: FittedModel): Promise<object> {
  const tests: TestId[] = [
    "gradient",
    "coarsened",
    "partition-combined-weighted",
  ];
  const options: DiagnoseOptions = {
    ...WORK,
    tests,
    bootstrap: 19,
    seed: 2,
    subgroups: 2,
    orderBy: "time",
    coarsen: "any",
    candidate: "I(time^2)",
    cut: { time: [3, 9] },
    groups: 5,
    probabilities: "zeger",
    contrast: ["time"],
    remedies: false,
  };
  const diagnosis: Diagnosis = await diagnose(model, options);
  const saved: Result = readResult(JSON.stringify(diagnosis));
  const html: HtmlOptions = { name: "toenail", command: "mixcheck diagnose" };
  return {
    diagnosis,
    inPairs: await diagnose(model, {
      tests: "coarsened",
      subgroupSize: 2,
      bootstrap: 0,
      remedies: false,
    }),
    nodes: diagnosis.tests.flatMap(nodesOf),
    text: textReport(saved),
    html: htmlReport(saved, html),
  };
}

async function batches(toenail: Table): Promise<object> {
  const base = { ...TOENAIL, ...WORK, formula: "outcome ~ time + (1 | id)" };
  const byArm: FitEachOptions = { ...base, by: "treatment", contrast: "time" };
  const byResponse: DiagnoseEachOptions = {
    ...base,
    formula: "~ time + (1 | id)",
    responses: ["outcome"],
    tests: ["determinant"],
    bootstrap: 0,
    remedies: false,
  };
  const fitted: BatchRecord<FitRecord>[] = await collect(
    fitEach(toenail, byArm),
  );
  const diagnosed: BatchRecord<Diagnosis>[] = await collect(
    diagnoseEach(toenail, byResponse),
  );
  const streamed = await collect(
    fitEach([toenail, { id: [1] }].values(), base),
  );
  return { fitted, diagnosed, streamed };
}

async function studies(): Promise<object> {
  const firstHalf: RunOptions = { ...WORK, shard: "1/2" };
  const finished: Run[] = await collect(simulateRuns(SCENARIO, firstHalf));
  const rest = await collect(simulateRuns(SCENARIO, { ...WORK, finished }));
  const only: SummaryOptions = { tests: ["coarsened"] };
  const whole: StudyResult = await study(SCENARIO, WORK);
  const limits: LimitResult = limit(SCENARIO);
  return {
    finished,
    whole,
    summary: summariseRuns(SCENARIO, [...finished, ...rest], only),
    limits,
  };
}

function refusal(data: Data): InputError {
  try {
    fit(data, { formula: "absent ~ (1 | id)" });
  } catch (error) {
    if (error instanceof InputError) return error;
  }
  throw new FitError("A missing column must be an InputError.");
}

export async function useEverything(read: Read): Promise<object> {
  const [toenail, sleep, soybean, epil] = await Promise.all(
    [
      "examples/data/toenail.csv",
      "test/data/sets/sleepstudy.csv",
      "examples/data/soybean.csv",
      "test/data/sets/epil.csv",
    ].map((path) => readTable(read(path))),
  );
  const model = fit(toenail, TOENAIL);
  const smaller = fit(toenail, {
    ...TOENAIL,
    formula: "outcome ~ time + (1 | id)",
  });
  const rules: QuadratureOptions = { ...TOENAIL, ...WORK, points: [1, 25] };
  const nodes: QuadratureResult = await quadrature(toenail, rules);
  const errors: Error[] = [refusal(toenail), new FitError("A message.")];
  return {
    table: await reading(read),
    fits: fits(toenail, sleep, soybean, epil),
    methods: methods(model, smaller),
    ...(await diagnosing(model)),
    quadrature: nodes,
    batches: await batches(toenail),
    studies: await studies(),
    errors: Object.fromEntries(
      errors.map(({ name, message }) => [name, message]),
    ),
    progress,
  };
}
