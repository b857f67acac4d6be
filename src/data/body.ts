import { InputError } from "../errors.js";
import type { Note } from "../note.js";
import { counted } from "../wording.js";
import type { CellFormat } from "./cells.js";
import { asQuoted, type Column, ColumnBuilder } from "./column.js";
import {
  columnNames,
  isFilled,
  type Line,
  textOf,
  unusedName,
  widthOf,
} from "./header.js";
import { checkSize } from "./limits.js";
import { Table } from "./table.js";

const TOTAL = /^(?:(?:grand )?totals?|sum|mean|average):?$/i;

export interface Layout {
  readonly format: CellFormat;
  /** An upper bound on the number of rows. */
  readonly capacity: number;
  readonly lineName: "line" | "sheet row";
  /** Whether the first line given is known to be the header. */
  readonly startsAtHeader: boolean;
  /** Whether the header may leave out a column of row names, as R's does. */
  readonly rowNames: boolean;
}

export function commentNote(lines: number, where: string): Note {
  const message = `Left out ${counted(lines, "line")} of comments, marked by "#", ${where}.`;
  return { code: "comments", message };
}

/** Collects the lines below a header into columns. */
export class Body {
  private readonly names: (string | undefined)[];
  private readonly width: number;
  private readonly builders: ColumnBuilder[];
  private readonly lines: Int32Array;
  private rowCount = 0;
  private repeatedHeaders = 0;
  private comments = 0;
  /** Lines that are a footer if nothing else follows them, and rows otherwise. */
  private readonly possibleFooter: Line[] = [];

  constructor(
    private readonly header: Line,
    private readonly layout: Layout,
    private readonly notes: Note[],
    private readonly quotedColumns: ReadonlySet<number>,
  ) {
    const { capacity, format } = layout;
    checkSize("The file", capacity, header.cells.length);
    this.names = columnNames(header, this.describe(header), notes);
    this.width = widthOf(header);
    this.builders = this.names.map(() => new ColumnBuilder(capacity, format));
    this.lines = new Int32Array(capacity);
  }

  add(line: Line): void {
    if (this.repeatsHeader(line)) this.repeatedHeaders++;
    else if (this.isComment(line)) this.comments++;
    else if (this.mayBeFooter(line)) this.possibleFooter.push(line);
    else {
      if (this.possibleFooter.length > 0) {
        for (const row of this.possibleFooter.splice(0)) this.store(row);
      }
      this.store(line);
    }
  }

  finish(): Table {
    const { rowCount, notes, possibleFooter, repeatedHeaders } = this;
    if (rowCount === 0) {
      const where = this.describe(this.header);
      throw new InputError(`The file has no rows below its header (${where}).`);
    }
    if (possibleFooter.length > 0) {
      const start = textOf(possibleFooter[0].cells.find(isFilled)).slice(0, 40);
      const message = `The end of the file, from ${this.describe(possibleFooter[0])} ("${start}"), was left out as a footer.`;
      notes.push({ code: "footer", message });
    }
    if (repeatedHeaders > 0) {
      const message = `Left out ${counted(repeatedHeaders, "repeat")} of the header.`;
      notes.push({ code: "repeated-header", message });
    }
    if (this.comments > 0) {
      notes.push(commentNote(this.comments, "among the rows"));
    }
    const columns = new Map<string, Column>();
    const taken = new Set(this.names);
    this.builders.forEach((builder, k) => {
      const cells = builder.finish();
      const column = this.quotedColumns.has(k) ? asQuoted(cells) : cells;
      const name = this.names[k];
      if (name !== undefined) columns.set(name, column);
      else if (column.tags || !column.values.every(Number.isNaN)) {
        columns.set(unusedName(`column${k + 1}`, taken), column);
      }
    });
    const lines = this.lines.subarray(0, rowCount);
    const origin = { lines, lineName: this.layout.lineName };
    return Table.unpack({ rowCount, columns, origin, notes });
  }

  private repeatsHeader({ cells }: Line): boolean {
    const same = (name: string | number, k: number): boolean =>
      textOf(cells[k]) === textOf(name);
    return this.width > 1 && this.header.cells.every(same);
  }

  /** A line of the table's width is a row, as is one that starts with an id such as #12. */
  private isComment({ cells }: Line): boolean {
    return (
      cells.length !== this.header.cells.length &&
      /^#(?!\d|N\/A)/.test(`${cells[0]}`)
    );
  }

  /** Whether a line is a remark with no other cells, or a row of totals. */
  private mayBeFooter({ cells }: Line): boolean {
    const label = cells[0];
    if (typeof label === "number" || !/\p{L}/u.test(label)) return false;
    if (this.rowCount === 0 || this.width < 2) return false;
    if (this.builders[0].hasLabel(label.trim())) return false;
    if (cells.findLastIndex(isFilled) === 0) return true;
    // A label that recurs is a level, such as the rating "average".
    return (
      TOTAL.test(label.trim()) && this.possibleFooter.at(-1)?.cells[0] !== label
    );
  }

  private store(line: Line): void {
    const { builders } = this;
    const { cells } = line;
    const tooLong =
      cells.length > builders.length && widthOf(line) > builders.length;
    if (tooLong || cells.length < this.width) throw this.wrongWidthError(line);
    for (let k = 0; k < builders.length; k++) {
      const cell = cells[k] ?? NaN;
      if (typeof cell === "number") builders[k].addNumber(cell);
      else builders[k].addText(cell);
    }
    this.lines[this.rowCount++] = line.number;
  }

  private wrongWidthError(line: Line): InputError {
    const count = line.cells.length;
    return new InputError(
      `The header (${this.describe(this.header)}) has ${this.width} columns, but ${this.describe(line)} has ${count}. ` +
        "Give each row one cell per column, and put quotes around a cell that holds the delimiter. " +
        "If the header or the delimiter was mistaken, give --skip or --delimiter.",
    );
  }

  private describe(line: Line): string {
    return `${this.layout.lineName} ${line.number}`;
  }
}
