import { InputError } from "../errors.js";
import type { Note } from "../note.js";
import { counted } from "../wording.js";
import { Body, type Layout } from "./body.js";
import {
  countDescriptions,
  findHeader,
  isFilled,
  type Line,
  quotedColumns,
  widthOf,
} from "./header.js";
import type { Table } from "./table.js";

/** The number of lines that are searched for the header. */
const HEADER_SEARCH_LINES = 60;

/** Turns the lines of a file or sheet into a table, one line at a time. */
export class Grid {
  private readonly firstLines: Line[] = [];
  private body: Body | undefined;

  constructor(
    private readonly layout: Layout,
    private readonly notes: Note[],
  ) {}

  /** Whether the lines that decide the layout are still being collected. */
  get isAtStart(): boolean {
    return this.body === undefined;
  }

  add(line: Line): void {
    if (!line.cells.some(isFilled)) return;
    if (this.body) this.body.add(line);
    else if (this.firstLines.push(line) === HEADER_SEARCH_LINES) {
      this.body = this.open();
    }
  }

  finish(): Table {
    return (this.body ?? this.open()).finish();
  }

  private open(): Body {
    const { firstLines, layout, notes } = this;
    if (firstLines.length === 0) {
      throw new InputError("The file holds no table.");
    }
    const index = layout.startsAtHeader ? 0 : findHeader(firstLines);
    const [header, ...below] = firstLines.slice(index);
    const descriptions = countDescriptions(below);
    const rows = below.slice(descriptions);
    if (index > 0) {
      const message = `The column names were taken from ${layout.lineName} ${header.number}, and the text above it left out. To choose another, give --skip.`;
      notes.push({ code: "title", message });
    }
    if (descriptions > 0) {
      const message = `Left out ${counted(descriptions, "row")} of descriptions below the column names. The data start at ${layout.lineName} ${rows[0].number}.`;
      notes.push({ code: "descriptions", message });
    }
    const hasRowNames =
      layout.rowNames &&
      rows.every(({ cells }) => cells.length === header.cells.length + 1) &&
      rows.some((row) => widthOf(row) > header.cells.length) &&
      new Set(rows.map(({ cells }) => cells[0])).size === rows.length;
    if (hasRowNames) {
      const message =
        "The header is one name short, so the first column was taken for row names.";
      notes.push({ code: "row-names", message });
    }
    const cells = hasRowNames ? ["", ...header.cells] : header.cells;
    const body = new Body(
      { ...header, cells },
      layout,
      notes,
      quotedColumns(rows),
    );
    for (const row of rows) body.add(row);
    return body;
  }
}
