/**
 * Makes docs/images/report.png: the report of the sleep study, down to its first finding.
 * Build first, then run `npx tsx scripts/screenshot.ts`.
 */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { readTable } from "mixcheck/files";
import { diagnose, fit } from "mixcheck";
import { htmlReport } from "mixcheck/report";
import { launchBrowser } from "../test/support/browser.js";

const WIDTH = 1140;

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const data = await readTable(readFileSync("examples/data/sleepstudy.csv"));
const formula = "Reaction ~ Days + (1 | Subject)";
const result = await diagnose(fit(data, { formula }));

const browser = await launchBrowser();
const page = await browser.newPage({
  viewport: { width: WIDTH, height: 800 },
  deviceScaleFactor: 1.25,
});
await page.setContent(htmlReport(result, { name: "sleepstudy.csv" }));
const figure = await page.locator("figure").first().boundingBox();
if (!figure) throw new Error("The report has no visible figure.");
await page.screenshot({
  path: "docs/images/report.png",
  fullPage: true,
  clip: { x: 0, y: 0, width: WIDTH, height: figure.y + figure.height + 16 },
});
await browser.close();
