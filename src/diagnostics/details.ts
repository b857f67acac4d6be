// What each test reports beyond its statistic.
import type {
  CoarsenedDetails,
  CoarsenedScoreDetails,
} from "./coarsened/details.js";
import type { ConditionalDetails } from "./conditional/index.js";
import type { DeterminantDetails } from "./determinant.js";
import type { CumulativeResidualDetails } from "./fixed/cumulative-residual.js";
import type {
  PartitionDetails,
  WeightedPartitionDetails,
} from "./fixed/partition-tests.js";
import type { GradientDetails } from "./gradient/details.js";
import type { InformationMatrixDetails } from "./information-matrix.js";
import type { VarianceComponentDetails } from "./variance-component.js";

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
