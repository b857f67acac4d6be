// The file in which a study keeps its runs, so that it can resume.
import { appendFileSync, statSync, truncateSync } from "node:fs";
import { InputError } from "../errors.js";
import {
  type Header,
  headerLine,
  lineOf,
  mismatch,
  parseRunsFile,
  type RunsFile,
} from "../study/runs/file.js";
import type { Run } from "../study/runs/record.js";
import { changeFile, readBytes, writeAtomically } from "./files.js";
import { printMessage } from "./output.js";

export async function readRunsFile(path: string): Promise<RunsFile> {
  return parseRunsFile(path, await readBytes(path));
}

/** Reads the runs that this same shard saved earlier, if there are any. */
export async function readEarlierRuns(
  path: string,
  header: Header,
): Promise<RunsFile | undefined> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const bytes = await readBytes(path);
  const opening = Buffer.from(headerLine(header));
  if (opening.subarray(0, bytes.length).equals(bytes)) return undefined;
  const file = parseRunsFile(path, bytes);
  const { index, count } = file.shard;
  const difference =
    mismatch(file, header) ||
    (index !== header.shard.index && `it is shard ${index}/${count}`);
  if (!difference) return file;
  throw new InputError(
    `Cannot resume from "${path}": ${difference}. Choose another --out, or delete the file.`,
  );
}

/** Warns if the runs come from more than one version of mixcheck. */
export function warnOfMixedVersions(headers: readonly Header[]): void {
  const versions = [...new Set(headers.map(({ version }) => version))];
  if (versions.length === 1) return;
  printMessage(
    `These runs come from mixcheck ${versions.join(" and ")}, which may draw or test differently.`,
  );
}

/** Returns a function that appends a run to the file synchronously. */
export function openRunsFile(
  path: string,
  header: Header,
  earlier: RunsFile | undefined,
): (run: Run) => void {
  if (earlier) changeFile(path, () => truncateSync(path, earlier.intact));
  else writeAtomically(path, headerLine(header));
  return (run) => changeFile(path, () => appendFileSync(path, lineOf(run)));
}
