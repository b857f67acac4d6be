// The core as a user's bundler makes it: its size, and its speed in Chromium.
import { existsSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { fit } from "mixcheck";
import { launchBrowser } from "../../test/support/browser.js";
import { inProject, readColumns } from "../data.js";
import {
  duration,
  figure,
  inTurns,
  median,
  printHeader,
  printRow,
  timeTurn,
} from "../measure.js";
import { WORKLOADS } from "../workloads.js";

/** The global that the bundle defines in the page. */
declare const mixcheck: { fit: typeof fit };

const { outputFiles } = await build({
  stdin: {
    contents: 'export { fit, diagnose } from "./dist/browser/index.js";',
    resolveDir: inProject("."),
  },
  bundle: true,
  minify: true,
  globalName: "mixcheck",
  write: false,
});
const [bundle] = outputFiles;
const kilobytes = gzipSync(bundle.contents).length / 1000;
console.log(`\`fit\` and \`diagnose\`, gzipped: ${figure(kilobytes)} kB\n`);

const browser = await launchBrowser();
const page = await browser.newPage();
await page.addScriptTag({ content: `${bundle.text}\n${median}\n${timeTurn}` });

// A page's clock is coarse, so both sides time several fits at once.
const TOGETHER = 10;
printHeader("Work", "Node", `Chromium ${browser.version()}`, "Ratio");
for (const { label, file, options } of Object.values(WORKLOADS)) {
  if (!existsSync(file)) continue;
  const data = readColumns(file);
  const inPage = await page.evaluateHandle(
    ([data, options, count]) =>
      () => {
        for (let i = 0; i < count; i++) mixcheck.fit(data, options);
      },
    [data, options, TOGETHER] as const,
  );
  const inNode = (): void => {
    for (let i = 0; i < TOGETHER; i++) fit(data, options);
  };
  const [node, chromium] = await inTurns([
    () => timeTurn(inNode),
    () => inPage.evaluate((work) => timeTurn(work)),
  ]);
  printRow(
    label,
    duration(node / TOGETHER),
    duration(chromium / TOGETHER),
    `${figure(chromium / node)}×`,
  );
}
await browser.close();
