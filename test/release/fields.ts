// The fields of a JSON value with their types, and what breaks them.

/** For each path, such as `fit.fixed[].se`, the types seen there: "null|number". */
export type Fields = Record<string, string>;

/** Gathers the types found at each path. */
export class FieldSet {
  private readonly types = new Map<string, Set<string>>();

  add(path: string, type: string): void {
    this.types.set(path, (this.types.get(path) ?? new Set<string>()).add(type));
  }

  toFields(): Fields {
    return Object.fromEntries(
      Array.from(this.types, ([path, types]) => [
        path,
        [...types].sort().join("|"),
      ]),
    );
  }
}

/** A list's items share one path, except that tests are told apart by `id`. */
export function fieldsOf(root: unknown): Fields {
  const found = new FieldSet();
  function visit(value: unknown, path: string): void {
    if (Array.isArray(value)) {
      found.add(path, "array");
      const byId = path.endsWith(".tests");
      for (const item of value) {
        visit(item, `${path}[${(byId && item.id) || ""}]`);
      }
    } else if (typeof value === "object" && value !== null) {
      found.add(path, "object");
      for (const [key, item] of Object.entries(value)) {
        visit(item, `${path}.${key}`);
      }
    } else found.add(path, value === null ? "null" : typeof value);
  }
  visit(root, "");
  return found.toFields();
}

/**
 * Whether these appear depends on what an analysis finds, which may improve.
 * Their types are held where they do appear, and the declarations hold the rest.
 */
const DEPENDS_ON_FINDINGS =
  /\.(notes|leads|remedies|skipped|reasons|failed)\[\]|\.(caution|unreliable)$/;

/** The fields that were removed or retyped. New fields are no break. */
export function brokenFields(released: Fields, current: Fields): string[] {
  const withoutNull = (types: string) =>
    types.split("|").filter((type) => type !== "null");
  return Object.entries(released).flatMap(([path, before]) => {
    const now = current[path];
    if (now === undefined) {
      return DEPENDS_ON_FINDINGS.test(path) ? [] : [`${path} is gone`];
    }
    // A field that was only ever null says nothing of its type.
    if (before === "null") return [];
    const retyped =
      withoutNull(now).some((type) => !withoutNull(before).includes(type)) ||
      (now === "null" &&
        !before.includes("null") &&
        !DEPENDS_ON_FINDINGS.test(path));
    return retyped ? [`${path} was ${before}, and is ${now}`] : [];
  });
}
