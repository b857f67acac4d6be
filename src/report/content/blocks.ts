// The content of a report, independent of its layout as text or HTML. Every
// string is plain text and may come from the user, so a layout must escape it.

export interface Section {
  readonly title: string;
  readonly blocks: readonly Block[];
  /** The figures that follow the blocks, in a layout that can draw them. */
  readonly figures?: readonly FigureId[];
}

export type FigureId =
  | "gradient"
  | "effects"
  | "coarsened"
  | "residuals"
  | `bootstrap-${"random" | "fixed"}`
  | "quadrature"
  | "power";

export type Block = Paragraph | List | Facts | Grid | Code;

interface Paragraph {
  readonly kind: "paragraph";
  readonly text: string;
}

interface List {
  readonly kind: "list";
  readonly items: readonly string[];
}

/** Labelled values. */
export interface Facts {
  readonly kind: "facts";
  readonly entries: readonly (readonly [
    label: string,
    value: string,
    outcome?: Outcome,
  ])[];
}

/** Marks a value as the report's answer, which a layout may make stand out. */
export type Outcome = "holds" | "fails" | "open";

export interface Grid {
  readonly kind: "grid";
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly string[])[];
}

export interface Column {
  readonly title: string;
  readonly align: "left" | "right";
}

/** Something to copy, which must not be broken over lines. */
interface Code {
  readonly kind: "code";
  readonly text: string;
}

export const paragraph = (text: string): Block => ({ kind: "paragraph", text });

export const list = (items: List["items"]): Block => ({ kind: "list", items });

export const code = (text: string): Block => ({ kind: "code", text });

export function facts(entries: Facts["entries"]): Block {
  return { kind: "facts", entries };
}

/** Makes a table, leaving out any column in which every cell is "". */
export function grid(columns: Grid["columns"], rows: Grid["rows"]): Grid {
  const used = columns.map((_, i) => rows.some((row) => row[i]));
  const isUsed = (_: unknown, i: number): boolean => used[i];
  return {
    kind: "grid",
    columns: columns.filter(isUsed),
    rows: rows.map((row) => row.filter(isUsed)),
  };
}

export function textColumns(...titles: string[]): Column[] {
  return titles.map((title) => ({ title, align: "left" }));
}

export function numberColumns(...titles: string[]): Column[] {
  return titles.map((title) => ({ title, align: "right" }));
}

/**
 * Makes a list of one section, or an empty list if all its blocks are empty.
 */
export function section(title: string, ...blocks: Block[]): Section[] {
  const filled = blocks.filter((block) => contentOf(block).length > 0);
  return filled.length > 0 ? [{ title, blocks: filled }] : [];
}

/** Attaches figures to the last of the sections. */
export function withFigures(
  sections: Section[],
  ...figures: FigureId[]
): Section[] {
  return sections.map((each, i) =>
    i === sections.length - 1 ? { ...each, figures } : each,
  );
}

function contentOf(block: Block): ArrayLike<unknown> {
  if (block.kind === "list") return block.items;
  if (block.kind === "facts") return block.entries;
  return block.kind === "grid" ? block.rows : block.text;
}
