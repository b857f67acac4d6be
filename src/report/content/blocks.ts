// The content of a report, independent of its layout as text or HTML. Every
// string is plain text and may come from the user, so a layout must escape it.

export interface Section {
  readonly title: string;
  /** A few words before the title, which say what kind of section it is. */
  readonly label?: string;
  readonly blocks: readonly Block[];
  /** A layout may make a verdict or a finding stand out, and fold an appendix away. */
  readonly role?: "verdict" | "finding" | "estimates" | "paper" | "appendix";
  readonly outcome?: Outcome;
  /** The figures beside the blocks and after them, in a layout that can draw them. */
  readonly beside?: FigureId;
  readonly figures?: readonly FigureId[];
}

export type FigureId =
  | `finding-${number}`
  | "forest"
  | "quantiles"
  | "frequencies"
  | "spread"
  | "scatter"
  | "caterpillar"
  | "effect-quantiles"
  | "influence"
  | "lines"
  | "gradient"
  | "effects"
  | "coarsened"
  | "residuals"
  | `bootstrap-${"random" | "fixed"}`
  | "quadrature"
  | "power";

export type Block = Paragraph | List | Facts | Checklist | Grid | Code;

/** A quotation is text for the reader to take over. */
interface Paragraph {
  readonly kind: "paragraph" | "quotation";
  readonly text: string;
}

interface List {
  readonly kind: "list";
  readonly items: readonly string[];
}

/** Labelled values. */
export interface Facts {
  readonly kind: "facts";
  readonly entries: readonly (readonly [label: string, value: string])[];
}

export const OUTCOME_WORDS = {
  holds: "holds",
  fails: "fails",
  doubtful: "in doubt",
  open: "not checked",
};

export type Outcome = keyof typeof OUTCOME_WORDS;

export interface ChecklistItem {
  readonly text: string;
  readonly outcome: Outcome;
  readonly remark: string;
}

/** An item as a labelled value, for a layout without signs or colours. */
export function checklistEntry({
  text,
  outcome,
  remark,
}: ChecklistItem): Facts["entries"][number] {
  return [
    outcome === "fails" ? "FAILS" : OUTCOME_WORDS[outcome],
    remark ? `${text} (${remark.replace(/\.$/, "")})` : text,
  ];
}

export interface Checklist {
  readonly kind: "checklist";
  readonly groups: readonly {
    readonly title: string;
    readonly items: readonly ChecklistItem[];
  }[];
}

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
  if (block.kind === "checklist") return block.groups;
  return block.kind === "grid" ? block.rows : block.text;
}
