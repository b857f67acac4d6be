// The tests of the fixed part.
import type { Diagnostic } from "../../engine/diagnostic.js";
import { cumulativeResidual } from "./cumulative-residual/index.js";
import { partitionTest, weightedPartitionTest } from "./partition/index.js";
import {
  byCategoriesAndMeans,
  byCovariates,
  byMeans,
} from "./partition/partitions.js";

export const fixedTests: Diagnostic[] = [
  partitionTest("partition-covariate", byCovariates),
  weightedPartitionTest("partition-covariate-weighted", byCovariates),
  partitionTest("partition-probability", byMeans),
  weightedPartitionTest("partition-probability-weighted", byMeans),
  partitionTest("partition-combined", byCategoriesAndMeans),
  weightedPartitionTest("partition-combined-weighted", byCategoriesAndMeans),
  cumulativeResidual,
];
