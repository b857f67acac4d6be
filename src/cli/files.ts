import {
  accessSync,
  constants,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { checkFileSize } from "../data/limits.js";
import { FitError, InputError } from "../errors.js";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
};

/** Describes a file-system error in words. */
export function causeOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}

/** A file's content; `-` is standard input. */
export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    if (path === "-") return await readStandardInput();
    checkFileSize(statSync(path).size);
    return readFileSync(path);
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    throw new InputError(`Cannot read "${path}": ${causeOf(cause)}.`, {
      cause,
    });
  }
}

async function readStandardInput(): Promise<Uint8Array> {
  if (process.stdin.isTTY) throw new Error("nothing is piped in");
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    checkFileSize((size += chunk.length));
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/**
 * Checks that a file can be written. Call it before the work, so that no result
 * is lost to a mistyped path.
 */
export function refuseUnwritable(
  path: string,
  inputs: readonly string[] = [],
): void {
  try {
    if (path === "") throw new Error("the name is empty");
    const target = targetOf(path);
    const existing = statSync(target, { throwIfNoEntry: false });
    if (existing?.isDirectory() || /[\\/]$/.test(path)) {
      throw new Error(CAUSES.EISDIR);
    }
    if (inputs.map(targetOf).includes(target)) {
      throw new Error("it is an input of this run");
    }
    if (existing) accessSync(target, constants.W_OK);
    if (!isDevice(target)) accessSync(dirname(target), constants.W_OK);
  } catch (cause) {
    throw new InputError(cannotWrite(path, cause), { cause });
  }
}

/**
 * Writes a file atomically: it has either the old or the new content, however
 * the run ends.
 */
export function writeAtomically(path: string, text: string): void {
  const target = targetOf(path);
  const temporary = `${target}.${process.pid}.tmp`;
  try {
    if (isDevice(target)) return writeFileSync(target, text);
    const mode = statSync(target, { throwIfNoEntry: false })?.mode;
    writeFileSync(temporary, text, { mode, flush: true });
    renameSync(temporary, target);
  } catch (cause) {
    rmSync(temporary, { force: true });
    throw new FitError(cannotWrite(path, cause), { cause });
  }
}

/**
 * Resolves symbolic links, so that the target is replaced rather than the link.
 */
function targetOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

/**
 * Whether a path is a device or named pipe, which must be written to rather
 * than replaced.
 */
function isDevice(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() === false;
}

/** Makes a change to a file, and says in words why it failed if it does. */
export function changeFile(path: string, change: () => void): void {
  try {
    change();
  } catch (cause) {
    throw new FitError(cannotWrite(path, cause), { cause });
  }
}

function cannotWrite(path: string, cause: unknown): string {
  return `Cannot write "${path}": ${causeOf(cause)}.`;
}
