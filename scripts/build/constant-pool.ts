import binaryen from "assemblyscript/binaryen";

const VECTOR_BYTES = 16;

const { SIMD128, BulkMemory, NontrappingFPToInt, SignExt } = binaryen.Features;
const FEATURES = SIMD128 | BulkMemory | NontrappingFPToInt | SignExt;

/**
 * Turns each vector constant of a module into a load from a table, which
 * lies between the null address and `end`.
 *
 * V8 builds a v128 constant from integer registers at every use, in three to
 * five instructions, and does not lift them out of loops. In a polynomial that
 * is more work than the arithmetic.
 */
export function poolConstants(
  text: string,
  { end, keepNames }: { end: number; keepNames: boolean },
): Uint8Array {
  const pool: string[] = [];
  const loading = text.replace(
    /\(v128\.const i32x4 ([^)]+)\)/g,
    (_, words: string) => {
      if (!pool.includes(words)) pool.push(words);
      const address = VECTOR_BYTES * (pool.indexOf(words) + 1);
      return `(v128.load (i32.const ${address}))`;
    },
  );
  if (VECTOR_BYTES * (pool.length + 1) > end) {
    throw new Error("The vector constants have outgrown their pool.");
  }
  const bytes = pool.flatMap((words) => words.split(" ").map(littleEndian));
  const data = `(data (i32.const ${VECTOR_BYTES}) "${bytes.join("")}")`;

  const module = binaryen.parseText(loading.replace(/\)\s*$/, `${data})`));
  module.setFeatures(FEATURES);
  binaryen.setDebugInfo(keepNames);
  return module.emitBinary();
}

/** "0x01020304" becomes the escapes \04\03\02\01. */
function littleEndian(word: string): string {
  const digits = word.slice(2).match(/../g) ?? [];
  return digits.reduceRight((text, byte) => `${text}\\${byte}`, "");
}
