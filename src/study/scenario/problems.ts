// Turns zod's validation issues into sentences that name their location in the
// file.
import * as z from "zod";
import { InputError } from "../../errors.js";
import { adviceOnROption } from "../../r-options.js";
import { didYouMean } from "../../wording.js";

type Issue = z.core.$ZodIssue;

const MAX_SHOWN = 10;

/** An object that refuses unknown keys, and suggests the nearest known one. */
export function strict<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `there is no key "${issue.keys[0]}".` +
          (adviceOnROption(issue.keys[0], known) ||
            didYouMean(issue.keys[0], known) ||
            ` The keys are ${known.join(", ")}.`)
        : undefined,
  }) as z.ZodObject<Shape, z.core.$strict>;
}

export function parse<Output>(
  schema: z.ZodType<Output>,
  value: unknown,
): Output {
  const result = schema.safeParse(value, {
    // The locale is passed explicitly, because a bundler drops zod's default
    // one.
    error: (issue) => ownMessage(issue) ?? english(issue),
  });
  if (result.success) return result.data;
  const problems = result.error.issues.flatMap((issue) => describe(issue, []));
  throw new InputError(problems.slice(0, MAX_SHOWN).join("\n"));
}

const english = z.locales.en().localeError;

function ownMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return "it is missing";
  if (issue.code === "invalid_value") {
    return notAChoice(issue.input, issue.values);
  }
  if (issue.code !== "invalid_union" || !issue.discriminator) return undefined;
  const given = Reflect.get(issue.input as object, issue.discriminator);
  return notAChoice(given, issue.options as unknown[]);
}

function notAChoice(given: unknown, choices: readonly unknown[]): string {
  const names = choices.map(String);
  const found = given === undefined ? "" : `, not ${JSON.stringify(given)}`;
  const which = names.length > 1 ? "one of " : "";
  return `expected ${which}${names.join(", ")}${found}.${didYouMean(String(given), names)}`;
}

function describe(issue: Issue, above: readonly PropertyKey[]): string[] {
  const path = [...above, ...issue.path];
  const inner = innerIssues(issue);
  if (inner) return inner.flatMap((each) => describe(each, path));
  const message =
    issue.code === "invalid_union" && issue.errors.length > 0
      ? `expected ${issue.errors.flatMap(([first]) => expectation(first)).join(" or ")}`
      : issue.message.replace(/^Invalid input: /, "");
  const sentence = message[0].toLowerCase() + message.slice(1);
  const place = z.core.toDotPath(path) || "The top level";
  return [`${place}: ${sentence.replace(/(?<![.?])$/, ".")}`];
}

/**
 * The issues nested in an issue. For a union, these are the issues of the
 * branch whose type the value has.
 */
function innerIssues(issue: Issue): Issue[] | undefined {
  if (issue.code === "invalid_key") return issue.issues;
  if (issue.code !== "invalid_union") return undefined;
  return issue.errors.find(([first]) => expectation(first).length === 0);
}

/**
 * What a union's branch expected, if the value had the wrong type or was not
 * among its literals.
 */
function expectation(issue: Issue): string[] {
  if (issue.path.length > 0) return [];
  if (issue.code === "invalid_type") {
    return [issue.expected.replace("record", "object")];
  }
  if (issue.code !== "invalid_value") return [];
  return issue.values.map((value) => JSON.stringify(value));
}
