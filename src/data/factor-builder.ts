import { type CellFormat, isGivenMissing } from "./cells.js";
import type { Column } from "./column.js";

/** Collects the cells of a column that its file declares to be a factor, and keeps the order of its levels. */
export class FactorBuilder {
  /** Each level's number from 1, or 0 for one that marks a missing value. */
  private readonly tagOf = new Map<string, number>();
  private readonly labels: string[] = [];
  private readonly tags: Int32Array;
  private length = 0;

  constructor(
    rows: number,
    private readonly format: CellFormat,
  ) {
    this.tags = new Int32Array(rows);
  }

  /** Puts a new level after the others, and returns its tag. */
  addLevel(label: string): number {
    let tag = this.tagOf.get(label);
    if (tag === undefined) {
      const isMissing = !label.trim() || isGivenMissing(label, this.format);
      tag = isMissing ? 0 : this.labels.push(label.normalize());
      this.tagOf.set(label, tag);
    }
    return tag;
  }

  /** A cell that is not text is missing. */
  add(cell: unknown): void {
    this.tags[this.length++] =
      typeof cell === "string" ? this.addLevel(cell) : 0;
  }

  finish(): Column {
    const { labels, tags } = this;
    const values = new Float64Array(tags).map((tag) => tag || NaN);
    return { kind: "text", numbersAre: "codes", values, labels, tags };
  }
}
