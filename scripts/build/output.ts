import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Metafile } from "esbuild";

/** Files built in memory, with esbuild's record of the modules in them. */
export interface Bundle {
  outputFiles: { path: string; contents: string | Uint8Array }[];
  metafile: Metafile;
}

/** A concurrent reader sees the old content or the new, never a part of either. */
export function writeAtomically(
  path: string,
  content: string | Uint8Array,
): void {
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  const executable = Buffer.from(content).toString("latin1", 0, 2) === "#!";
  writeFileSync(draft, content, { mode: executable ? 0o755 : 0o644 });
  renameSync(draft, path);
}

/** Writes chunks first, so that no entry names a chunk that is yet to come. */
export function writeBundle({ outputFiles }: Bundle): void {
  const isEntry = ({ path }: { path: string }): number =>
    Number(!dirname(path).endsWith("chunks"));
  for (const file of outputFiles.toSorted((a, b) => isEntry(a) - isEntry(b))) {
    writeAtomically(file.path, file.contents);
  }
}
