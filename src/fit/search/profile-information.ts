// The information of a profile likelihood, and that on all of its parameters.
import { type Matrix, plusMatrix, sandwich } from "../../numeric/matrix.js";
import { invertInformation } from "../inference/uncertainty.js";

/** The part of an information matrix that is lost by maximising its first parameter out. */
export function throughFirst([first]: Matrix): Matrix {
  return first.map((a) => first.map((b) => (a * b) / first[0]));
}

export function withoutFirst(information: Matrix): Matrix {
  return plusMatrix(information, throughFirst(information), -1);
}

/** The information on (β, ψ), from that on β, that between the two, and that of ψ's profile. */
export function jointInformation(
  onBeta: Matrix,
  cross: Matrix,
  profile: Matrix,
): Matrix {
  const onPsi = plusMatrix(
    profile,
    sandwich(cross, invertInformation(onBeta).covariance),
  );
  return [
    ...onBeta.map((row, i) => [...row, ...cross.map((other) => other[i])]),
    ...cross.map((row, i) => [...row, ...onPsi[i]]),
  ];
}
