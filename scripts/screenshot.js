/**
 * Makes docs/images/report.png: the toenail report, down to its first figure.
 * Build first, then run `node scripts/screenshot.js`.
 */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { readTable } from "../dist/files.js";
import { diagnose, fit } from "../dist/index.js";
import { htmlReport } from "../dist/report.js";
import { launchBrowser } from "../test/support/browser.js";

const WIDTH = 784;

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const data = await readTable(readFileSync("examples/data/toenail.csv"));
const formula = "outcome ~ treatment * time + (1 | id)";
const result = await diagnose(fit(data, { formula, family: "binomial" }));

const browser = await launchBrowser();
const page = await browser.newPage({
  viewport: { width: WIDTH, height: 800 },
  deviceScaleFactor: 1.25,
});
await page.setContent(htmlReport(result, { name: "toenail.csv" }));
const { y, height } = await page.locator("figure").first().boundingBox();
await page.screenshot({
  path: "docs/images/report.png",
  fullPage: true,
  clip: { x: 0, y: 0, width: WIDTH, height: y + height + 20 },
});
await browser.close();
