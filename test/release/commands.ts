// Command lines that between them use every flag of release 0.1.0 but
// --sheet, whose option is in program.mts.
import { join } from "node:path";

export const COMMANDS = [
  "fit",
  "diagnose",
  "quadrature",
  "limit",
  "study",
  "merge",
];

const TOENAIL = ["examples/data/toenail.csv", "--family=binomial"];
const TRIAL = [...TOENAIL, "--formula=outcome ~ treatment * time + (1 | id)"];
const SLEEP = "test/data/sets/sleepstudy.csv";
const SCENARIO = "test/stored/fixtures/0.1.0-scenario.json";

/** By name, in the order to run them. Files are written to `folder`. */
export function commandLines(folder) {
  const html = `--html=${join(folder, "report.html")}`;
  const runs = join(folder, "runs.jsonl");
  return {
    fit: [
      "fit",
      ...TRIAL,
      "--link=logit",
      "--points=25",
      "--method=ml",
      "--contrast=time",
      "--hold=treatment=0",
      "--random-variance=~ treatment",
    ],
    "fit, mixture": [
      "fit",
      SLEEP,
      "--formula=Reaction ~ Days + (1 | Subject)",
      "--random=mixture:2",
      "--delimiter=,",
      "--decimal=.",
      "--encoding=utf-8",
      "--skip=0",
      "--missing=-99",
    ],
    "fit, nonlinear": [
      "fit",
      "examples/data/soybean.csv",
      "--formula=weight ~ Asym / (1 + exp((xmid - Time) / scal))",
      "--start=Asym=18,xmid=52,scal=8",
      "--param=Asym ~ 1 + (1 | Plot)",
      "--variance=power",
      "--correlation=ar1",
    ],
    "fit --by": [
      "fit",
      ...TOENAIL,
      "--formula=outcome ~ time + (1 | id)",
      "--by=treatment",
      "--workers=1",
    ],
    // The second response is not binary, so its record is an error.
    "fit --responses": [
      "fit",
      ...TOENAIL,
      "--formula=~ treatment + (1 | id)",
      "--responses=outcome,time",
      "--workers=1",
    ],
    diagnose: [
      "diagnose",
      ...TRIAL,
      "--contrast=time",
      "--bootstrap=39",
      "--seed=1",
      "--workers=1",
      html,
    ],
    "diagnose, with settings": [
      "diagnose",
      ...TRIAL,
      "--tests=information-matrix,conditional,coarsened,partition-covariate-weighted,partition-probability-weighted,partition-combined-weighted",
      "--bootstrap=0",
      "--subgroups=2",
      "--order-by=time",
      "--coarsen=any",
      "--candidate=I(time^2)",
      "--cut=time=3,9",
      "--groups=5",
      "--probabilities=zeger",
      "--no-remedies",
    ],
    "diagnose, Gaussian": [
      "diagnose",
      SLEEP,
      "--formula=Reaction ~ Days + (1 | Subject)",
      "--bootstrap=0",
      "--subgroup-size=5",
      "--no-remedies",
    ],
    "diagnose --by": [
      "diagnose",
      ...TOENAIL,
      "--formula=outcome ~ time + (1 | id)",
      "--by=treatment",
      "--tests=determinant",
      "--bootstrap=19",
      "--no-remedies",
      "--workers=1",
    ],
    quadrature: ["quadrature", ...TRIAL, "--points=1,25", "--workers=1", html],
    limit: ["limit", SCENARIO, html],
    study: ["study", SCENARIO, `--out=${runs}`, "--workers=1", html],
    "study --shard": ["study", SCENARIO, "--shard=1/2", "--workers=1"],
    merge: ["merge", runs, "--tests=coarsened", html],
  };
}
