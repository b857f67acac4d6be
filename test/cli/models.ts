export const TOENAIL = [
  "examples/data/toenail.csv",
  ...["--formula", "outcome ~ treatment * time + (1 | id)"],
  ...["--family", "binomial"],
];

export const SLEEP = [
  "test/data/sets/sleepstudy.csv",
  ...["--formula", "Reaction ~ Days + (Days | Subject)"],
];

export const AT_12_MONTHS = ["--contrast", "treatment + 12 * treatment:time"];
