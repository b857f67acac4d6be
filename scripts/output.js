import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

/** Whoever reads the file meanwhile sees the old text or the new, whole. */
export function writeAtomically(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  const executable = Buffer.from(content).toString("latin1", 0, 2) === "#!";
  writeFileSync(draft, content, { mode: executable ? 0o755 : 0o644 });
  renameSync(draft, path);
}

/** Writes chunks first, so that no entry names a chunk that is yet to come. */
export function writeBundle({ outputFiles }) {
  const isEntry = ({ path }) => !dirname(path).endsWith("chunks");
  for (const file of outputFiles.toSorted((a, b) => isEntry(a) - isEntry(b))) {
    writeAtomically(file.path, file.contents);
  }
}
