// Decompression in pieces, so that a limit is met before the memory is spent.
import { inflater } from "#inflater";
import { checkLimit, MAX_MEGABYTES } from "../limits.js";
import { ByteReader, damaged } from "./bytes.js";

type Wrapper = "gzip" | "deflate";

/** Deflate cannot compress by more than this. */
const GREATEST_RATIO = 1032;

export function checkUnpackedSize(bytes: number): void {
  checkLimit("Unpacked, the file", bytes / 1e6, MAX_MEGABYTES, "MB");
}

/** The inflated pieces of a stream that is given in parts. `format` is for messages. */
export async function* inflate(
  parts: readonly Uint8Array[],
  wrapper: Wrapper,
  format: string,
): AsyncGenerator<Uint8Array> {
  try {
    yield* inflater(parts, wrapper);
  } catch (cause) {
    throw damaged(format, cause);
  }
}

/** Inflates a stream whose size is declared, and which must fill `target` exactly. */
export async function inflateInto(
  target: Uint8Array,
  packed: Uint8Array,
  wrapper: Wrapper,
  format: string,
): Promise<Uint8Array> {
  let length = 0;
  for await (const piece of inflate([packed], wrapper, format)) {
    if (length + piece.length > target.length) throw damaged(format);
    target.set(piece, length);
    length += piece.length;
  }
  if (length < target.length) throw damaged(format);
  return target;
}

export async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  // The last field is the size of the last member only, and anything in a file cut short.
  const declared = new ByteReader(bytes, "gzip")
    .seek(bytes.length - 4)
    .unsigned(4);
  let size = declared > GREATEST_RATIO * bytes.length ? 0 : declared;
  checkLimit(
    "The gzip file is cut short, or its content",
    size / 1e6,
    MAX_MEGABYTES,
    "MB",
  );
  for (;;) {
    const content = new Uint8Array(size);
    let length = 0;
    for await (const piece of inflate([bytes], "gzip", "gzip")) {
      if (length + piece.length <= size) content.set(piece, length);
      checkUnpackedSize((length += piece.length));
    }
    if (length <= size) return content.subarray(0, length);
    size = length;
  }
}
