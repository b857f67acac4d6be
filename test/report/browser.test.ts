// The report as Chromium lays it out, and what each bundle carries.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";
import { htmlReport } from "../../src/report/index.js";
import { seriousViolations } from "../support/accessibility.js";
import { launchBrowser } from "../support/browser.js";
import { resultOf } from "./results.js";

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
}, 120_000);
afterAll(() => browser.close());

/** Runs in the page: labels that leave their panel or touch one another. */
function faultyLabels() {
  const apart = (a, b) =>
    a.right <= b.left ||
    b.right <= a.left ||
    a.bottom <= b.top ||
    b.bottom <= a.top;
  return [...document.querySelectorAll(".panel svg")].flatMap((svg) => {
    const { left, right } = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll("text")];
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const isClear = (box) =>
      box.left > left - 6 &&
      box.right < right + 6 &&
      boxes.every((other) => other === box || apart(box, other));
    return labels
      .filter((_, i) => !isClear(boxes[i]))
      .map((label) => label.textContent);
  });
}

test.each(["sleep", "toenail", "twoEffects", "quadrature", "power", "size"])(
  "the report of %s fits a desktop and a phone, and asks for nothing",
  async (name) => {
    const page = await browser.newPage();
    const events = [];
    page.on("request", (request) => events.push(request.url()));
    page.on("console", (message) => events.push(message.text()));
    await page.setContent(htmlReport(await resultOf(name)));
    await page.evaluate('document.querySelector("summary")?.click()');
    for (const width of [1280, 360]) {
      await page.setViewportSize({ width, height: 800 });
      expect(await page.evaluate(faultyLabels)).toEqual([]);
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(
        width,
      );
    }
    expect(events).toEqual([]);
    await page.close();
  },
);

test.each(["light", "dark"])(
  "axe-core finds nothing serious in %s mode",
  async (colorScheme) => {
    const page = await browser.newPage({ colorScheme });
    await page.setContent(htmlReport(await resultOf("sleep")));
    await page.click("summary");
    expect(await seriousViolations(page)).toEqual([]);
    await page.close();
  },
);

test("a browser writes the report that Node writes, without linkedom", async () => {
  const { outputFiles, metafile } = await build({
    entryPoints: ["src/report/html/index.ts"],
    bundle: true,
    globalName: "report",
    write: false,
    metafile: true,
    define: { WORKER_SOURCE: '""' },
  });
  expect(Object.keys(metafile.inputs).join()).not.toContain("linkedom");
  // On a coarser screen, Plot moves its lines by half a pixel to keep them crisp.
  const page = await browser.newPage({ deviceScaleFactor: 2 });
  await page.addScriptTag({ content: outputFiles[0].text });
  for (const name of ["toenail", "quadrature", "power"]) {
    const result = await resultOf(name);
    const html = await page.evaluate(
      (json) => window.report.htmlReport(JSON.parse(json)),
      JSON.stringify(result),
    );
    expect(html).toBe(htmlReport(result));
  }
});

/** A built file's text, with that of all that it loads as it starts. */
function loadedBy(path) {
  const source = readFileSync(path, "utf8");
  const named = source.matchAll(
    /(?:from ?|import ?)"(\.[^"]+)"|"(chunks\/fit-script[^"]+)"/g,
  );
  const others = [...named].map((match) =>
    join(dirname(path), match[1] ?? match[2]),
  );
  return source + others.map(loadedBy).join("");
}

test("only the report's own entry loads the plots", () => {
  const hasPlots = (entry) =>
    loadedBy(`dist/${entry}.js`).includes("plot-clip-");
  const entries = [
    "cli",
    "dispatch",
    "worker",
    "index",
    "browser/index",
    "report",
  ];
  expect(entries.filter(hasPlots)).toEqual(["report"]);
});
