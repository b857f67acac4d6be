// For each finding: what is wrong, whether it matters, and what to do.
import type { Finding } from "../../diagnostics/findings/result.js";
import { code, facts, paragraph, type Section, section } from "./blocks.js";

/** Spells a change of options as something to paste into a shell. */
export type CommandOf = (change: object) => string;

const JOINT = "With the repairs above:";

/** A finding of the R package has the R call that makes its change. */
type FindingWithCall = Finding & { call?: string | null };

export function findingSections(
  findings: readonly FindingWithCall[],
  commandOf: CommandOf,
  brief: boolean,
): Section[] {
  // Each change includes those before it, so a brief report shows only the last.
  const last = findings.findLast(({ change }) => change);
  const isJoint = brief && findings.filter(({ change }) => change).length > 1;
  return findings.flatMap((finding, i) => {
    const { impact, advice, change, call } = finding;
    const isShown = change && (finding === last || !brief);
    const [headline, ...rest] = sentencesOf(finding);
    const place =
      findings.length > 1 ? ` (${i + 1} of ${findings.length})` : "";
    return section(
      headline,
      paragraph(rest.join(" ")),
      facts([
        ...(impact ? [["Does it matter?", impact.message] as const] : []),
        ["What to do", isShown && isJoint ? `${advice} ${JOINT}` : advice],
      ]),
      code(isShown ? (call ?? commandOf(change)) : ""),
    ).map((each): Section => ({
      ...each,
      role: "finding",
      label: `What is wrong${place}`,
      beside: `finding-${i}`,
    }));
  });
}

export function sentencesOf({ message }: Finding): string[] {
  return message.split(/(?<=\.) (?=[A-Z])/);
}
