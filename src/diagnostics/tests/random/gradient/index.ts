// The gradient-function test of Drikvandi, Verbeke and Molenberghs (2017).
import type { Diagnostic } from "../../../engine/diagnostic.js";
import { testClusters } from "./clusters.js";
import type { GradientDetails } from "./details.js";
import { testFactors } from "./factors.js";

export const gradient: Diagnostic<"gradient", GradientDetails> = {
  id: "gradient",
  part: "random",
  prepare: (model) =>
    model.random.oneFactor ? testClusters : testFactors(model),
};
