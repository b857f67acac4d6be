// Fills in the fields that a result of version 0.1.0 lacks.
import type { Diagnosis, Verdict } from "../../diagnostics/result.js";
import type { CellResult, StudyResult } from "../../study/summary/result.js";
import { kindOf, type Result } from "../result.js";

const UNTESTED: Verdict = {
  p: null,
  rejected: false,
  calibration: "none",
  tests: [],
  checks: [],
  message: "Version 0.1.0, which made this result, gave no such verdict.",
  leads: [],
  notes: [],
};

function upgradedCell(cell: CellResult): CellResult {
  if (Object.hasOwn(cell, "findings")) return cell;
  const verdict = { ...cell.verdict, overall: null, response: null };
  return { ...cell, checks: [], findings: [], verdict };
}

/** The result with every field of this version. */
export function upgraded<Own extends Result>(result: Own): Own {
  if (kindOf(result) === "study") {
    const cells = (result as Result as StudyResult).cells.map(upgradedCell);
    return { ...result, cells };
  }
  if (kindOf(result) !== "diagnosis" || "findings" in result) return result;
  const { verdict, bootstrap } = result as Result as Diagnosis;
  return {
    checks: [],
    skippedChecks: [],
    findings: [],
    repaired: null,
    ...result,
    verdict: {
      overall: UNTESTED,
      response: UNTESTED,
      random: { ...verdict.random, checks: [] },
      fixed: { ...verdict.fixed, checks: [] },
    },
    bootstrap: { ...bootstrap, refitted: true },
  };
}
