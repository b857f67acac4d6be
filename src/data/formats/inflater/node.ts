import { createGunzip, createInflate } from "node:zlib";

/** Node's DecompressionStream gives pieces of 16 kB, which take longer to pass on than to inflate. */
const PIECE_BYTES = 1 << 20;

export function inflater(
  parts: readonly Uint8Array[],
  wrapper: "gzip" | "deflate",
): AsyncIterable<Uint8Array> {
  const create = wrapper === "gzip" ? createGunzip : createInflate;
  const stream = create({ chunkSize: PIECE_BYTES });
  for (const part of parts) stream.write(part);
  return stream.end();
}
