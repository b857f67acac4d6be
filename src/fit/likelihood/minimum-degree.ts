/**
 * A column with this share of the remaining rows starts the dense corner, where
 * an operation is several times as fast.
 */
export const DENSE_SHARE = 0.35;

/**
 * The graph of a symmetric matrix, as a matrix of bits. Eliminating a node joins
 * all its neighbours to each other, and those new edges are the factor's fill.
 */
export class EliminationGraph {
  private readonly words: number;
  private readonly edges: Int32Array;
  /** A node counts as its own neighbour. */
  private readonly degrees: Int32Array;
  /** The nodes that are being joined, as a list, as bits, and as the words that hold those. */
  private readonly members: Int32Array;
  private readonly bits: Int32Array;
  private readonly usedWords: Int32Array;
  private memberCount = 0;
  private wordCount = 0;

  constructor(private readonly size: number) {
    this.words = Math.ceil(size / 32);
    this.edges = new Int32Array(size * this.words);
    this.degrees = new Int32Array(size);
    this.members = new Int32Array(size);
    this.bits = new Int32Array(this.words);
    this.usedWords = new Int32Array(this.words);
  }

  /** Adds a node to those that `join` will join. */
  select(node: number): void {
    const word = node >>> 5;
    const before = this.bits[word];
    if (before & (1 << node)) return;
    if (before === 0) this.usedWords[this.wordCount++] = word;
    this.bits[word] |= 1 << node;
    this.members[this.memberCount++] = node;
  }

  join(): void {
    const { edges, bits, usedWords, wordCount } = this;
    for (let i = 0; i < this.memberCount; i++) {
      const node = this.members[i];
      const row = node * this.words;
      for (let k = 0; k < wordCount; k++) {
        const word = usedWords[k];
        let added = bits[word] & ~edges[row + word];
        edges[row + word] |= added;
        for (; added !== 0; added &= added - 1) this.degrees[node]++;
      }
    }
    for (let k = 0; k < wordCount; k++) bits[usedWords[k]] = 0;
    this.memberCount = this.wordCount = 0;
  }

  /**
   * An order with little fill, in which each node has the fewest neighbours when
   * its turn comes (Tinney & Walker 1967). It stops choosing once the rest is
   * dense, or the factor has more than `mostEntries`.
   */
  minimumDegreeOrder(mostEntries: number): Int32Array {
    const { size, degrees } = this;
    const order = new Int32Array(size).map((_, node) => node);
    for (let done = 0, entries = 0; done < size; done++) {
      let best = done;
      let least = degrees[order[done]];
      for (let i = done + 1; i < size; i++) {
        if (degrees[order[i]] < least) least = degrees[order[(best = i)]];
      }
      entries += least;
      if (least >= DENSE_SHARE * (size - done) || entries > mostEntries) break;
      const node = order[best];
      order[best] = order[done];
      order[done] = node;
      this.eliminate(node);
    }
    return order;
  }

  private eliminate(node: number): void {
    const { edges, words } = this;
    for (let word = 0; word < words; word++) {
      for (let left = edges[node * words + word]; left; left &= left - 1) {
        const neighbour = 32 * word + 31 - Math.clz32(left & -left);
        if (neighbour === node) continue;
        edges[neighbour * words + (node >>> 5)] &= ~(1 << node);
        this.degrees[neighbour]--;
        this.select(neighbour);
      }
    }
    this.join();
  }
}
