import axe from "axe-core";
import type { Page } from "playwright-core";

/** The serious and critical violations that axe-core finds, with their first places. */
export async function seriousViolations(page: Page): Promise<string[]> {
  await page.evaluate(axe.source);
  // Without `preload`, it would fetch style sheets, which the pages' policies forbid.
  const { violations } = await page.evaluate<axe.AxeResults>(
    'axe.run({ preload: false, resultTypes: ["violations"] })',
  );
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}
