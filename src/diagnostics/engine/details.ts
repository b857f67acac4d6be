// What each test reports beyond its statistic.
import type {
  CoarsenedDetails,
  CoarsenedScoreDetails,
} from "../tests/random/coarsened/details.js";
import type { ConditionalDetails } from "../tests/random/conditional/index.js";
import type { DeterminantDetails } from "../tests/random/determinant.js";
import type { CumulativeResidualDetails } from "../tests/fixed/cumulative-residual/index.js";
import type {
  PartitionDetails,
  WeightedPartitionDetails,
} from "../tests/fixed/partition/index.js";
import type { GradientDetails } from "../tests/random/gradient/details.js";
import type { InformationMatrixDetails } from "../tests/random/information-matrix.js";
import type { VarianceComponentDetails } from "../tests/random/variance-component/index.js";

export interface DetailsById {
  "determinant-log": DeterminantDetails;
  determinant: DeterminantDetails;
  "determinant-trace": DeterminantDetails;
  "information-matrix": InformationMatrixDetails;
  gradient: GradientDetails;
  coarsened: CoarsenedDetails;
  "coarsened-score": CoarsenedScoreDetails;
  conditional: ConditionalDetails;
  "variance-component": VarianceComponentDetails;
  "partition-covariate": PartitionDetails;
  "partition-covariate-weighted": WeightedPartitionDetails;
  "partition-probability": PartitionDetails;
  "partition-probability-weighted": WeightedPartitionDetails;
  "partition-combined": PartitionDetails;
  "partition-combined-weighted": WeightedPartitionDetails;
  "cumulative-residual": CumulativeResidualDetails;
}
