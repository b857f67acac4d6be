// The tests of the fixed part.
import type { Diagnostic } from "../diagnostic.js";
import { cumulativeResidual } from "./cumulative-residual.js";
import { partitionTest, weightedPartitionTest } from "./partition-tests.js";
import { byCategoriesAndMeans, byCovariates, byMeans } from "./partitions.js";

export const fixedTests: Diagnostic[] = [
  partitionTest("partition-covariate", byCovariates),
  weightedPartitionTest("partition-covariate-weighted", byCovariates),
  partitionTest("partition-probability", byMeans),
  weightedPartitionTest("partition-probability-weighted", byMeans),
  partitionTest("partition-combined", byCategoriesAndMeans),
  weightedPartitionTest("partition-combined-weighted", byCategoriesAndMeans),
  cumulativeResidual,
];
