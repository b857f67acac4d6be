// Decompression in pieces, so that a limit is met before the memory is spent.
import { checkLimit, MAX_MEGABYTES } from "../limits.js";
import { ByteReader, damaged } from "./bytes.js";

/** A browser inflates each slice whole, to at most a thousand times its size. */
const SLICE_BYTES = 1 << 15;
/** Deflate cannot compress by more than this. */
const GREATEST_RATIO = 1032;

export function checkUnpackedSize(bytes: number): void {
  checkLimit("Unpacked, the file", bytes / 1e6, MAX_MEGABYTES, "MB");
}

/** The inflated pieces of a stream that is given in parts. `format` is for messages. */
export async function* inflate(
  parts: readonly Uint8Array[],
  wrapper: "gzip" | "deflate",
  format: string,
): AsyncGenerator<Uint8Array> {
  const slices = slicesOf(parts);
  const source = new ReadableStream<BufferSource>({
    pull(controller) {
      const { done, value } = slices.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
  const reader = source
    .pipeThrough(new DecompressionStream(wrapper))
    .getReader();
  try {
    for (let next; !(next = await reader.read()).done;) yield next.value;
  } catch (cause) {
    throw damaged(format, cause);
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

function* slicesOf(
  parts: readonly Uint8Array[],
): Generator<BufferSource, void> {
  for (const part of parts) {
    for (let start = 0; start < part.length; start += SLICE_BYTES) {
      yield new Uint8Array(part.subarray(start, start + SLICE_BYTES));
    }
  }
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
