// The arena, which is only ever released as a whole.

/** Throws in JavaScript; see bindings/arena.ts. */
declare function outOfMemory(): void;

const PAGE_BITS: u64 = 16;
/** One page short of 4 GB, so that no address wraps round. */
const MAX_PAGES = 65535;
/** The runtime's limit on one block. */
const MAX_BLOCK: u64 = (1 << 30) - 16;
/** Room for the small objects that the runtime allocates, which trap if they do not fit. */
const SPARE_PAGES = 4;

export function allocateZeros(bytes: u64): usize {
  if (bytes > MAX_BLOCK) outOfMemory();
  const end = (heap.alloc(0) as u64) + bytes;
  const pages = memory.size();
  const needed = ((end >> PAGE_BITS) as i32) + SPARE_PAGES;
  if (needed > pages) {
    const doubled = min(max(needed, 2 * pages), MAX_PAGES);
    if (needed > MAX_PAGES) outOfMemory();
    if (memory.grow(doubled - pages) < 0 && memory.grow(needed - pages) < 0) {
      outOfMemory();
    }
  }
  const address = heap.alloc(bytes as usize);
  memory.fill(address, 0, bytes as usize);
  return address;
}
