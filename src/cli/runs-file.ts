// The file in which a study keeps its runs, so that it can resume.
import { appendFileSync, statSync, truncateSync } from "node:fs";
import { FitError, InputError } from "../errors.js";
import {
  type Header,
  headerLine,
  lineOf,
  mismatch,
  parseRunsFile,
  type RunsFile,
} from "../study/runs/file.js";
import type { Run } from "../study/runs/record.js";
import { cannotWrite, readBytes, writeWhole } from "./files.js";
import { tell } from "./output.js";

export async function readRunsFile(path: string): Promise<RunsFile> {
  return parseRunsFile(path, await readBytes(path));
}

/** What an earlier run of this very shard left, if anything. */
export async function readEarlier(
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

/** Any version's runs are taken, but the user should know of a mixture. */
export function tellOfVersions(headers: readonly Header[]): void {
  const versions = [...new Set(headers.map(({ version }) => version))];
  if (versions.length === 1) return;
  tell(
    `These runs come from mixcheck ${versions.join(" and ")}, which may draw or test differently.`,
  );
}

/** Returns a function that has a run in the file by the time it returns. */
export function openRunsFile(
  path: string,
  header: Header,
  earlier: RunsFile | undefined,
): (run: Run) => void {
  const writing = (change: () => void): void => {
    try {
      change();
    } catch (cause) {
      throw new FitError(cannotWrite(path, cause), { cause });
    }
  };
  if (earlier) writing(() => truncateSync(path, earlier.intact));
  else writeWhole(path, headerLine(header));
  return (run) => writing(() => appendFileSync(path, lineOf(run)));
}
