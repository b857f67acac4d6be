/** A browser inflates each slice whole, to at most a thousand times its size. */
const SLICE_BYTES = 1 << 15;

export async function* inflater(
  parts: readonly Uint8Array[],
  wrapper: "gzip" | "deflate",
): AsyncIterable<Uint8Array> {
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
