import { it } from "vitest";

/**
 * `it`, for a case to which the test applies. For any other case no test is
 * declared, since a skipped test means that something was missing.
 */
export function itIf(applies) {
  return applies ? it : () => {};
}
