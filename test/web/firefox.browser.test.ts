// The page's main path in Firefox, which Playwright cannot drive. A script is added
// to a copy of the page instead, and prints what it finds.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { findFirefox } from "../support/browser.js";
import { mixcheck, scratchFolder } from "../support/command.js";
import { inProject } from "../support/project.js";

const OPTIONS = {
  "--formula": "Reaction ~ Days + (1 | Subject)",
  "--bootstrap": "199",
};
const folder = scratchFolder();

/** Runs in the page: opens each file, and checks a model of the last. */
async function useThePage(files, options) {
  const find = (selector) => document.querySelector(selector);
  const until = async (holds) => {
    while (!holds()) await new Promise((resolve) => setTimeout(resolve, 100));
  };
  const sizes = [];
  for (const [name, bytes] of files) {
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.from(bytes)], name));
    find("#data-file").files = transfer.files;
    find("#data-file").dispatchEvent(new Event("change"));
    await until(() => /row|not/.test(find("#file-size").textContent));
    sizes.push(find("#file-size").textContent);
  }
  for (const [flag, value] of Object.entries(options)) {
    const field = find(`[data-flag="${flag}"]`);
    field.value = value;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
  find("#diagnose").click();
  await until(() => find("#outcome:not(:empty), form .problem"));
  const host = find("#report");
  return { sizes, report: (host.shadowRoot ?? host).textContent };
}

async function inFirefox(executable, call) {
  const script = `${call}.catch(String).then((value) => dump("RESULT " + JSON.stringify(value) + "\\n"));`;
  const hash = createHash("sha256").update(script).digest("base64");
  const page = readFileSync(inProject("dist/mixcheck.html"), "utf8");
  const path = join(folder, "page.html");
  writeFileSync(
    path,
    `${page.replace("script-src", `$& 'sha256-${hash}'`)}<script>${script}</script>`,
  );
  writeFileSync(
    join(folder, "user.js"),
    'user_pref("browser.dom.window.dump.enabled", true);',
  );
  const flags = ["--headless", "--offline", "--no-remote", "--profile", folder];
  const firefox = spawn(executable, [...flags, pathToFileURL(path).href], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const closed = once(firefox, "close");
  onTestFinished(() => (firefox.kill(), closed));
  for await (const line of createInterface(firefox.stdout)) {
    if (!line.startsWith("RESULT ")) continue;
    firefox.stdout.destroy();
    return JSON.parse(line.slice("RESULT ".length));
  }
  throw new Error("Firefox ended without a result.");
}

test("Firefox reads compressed files, and gives the command's report", async ({
  skip,
}) => {
  const firefox = findFirefox();
  skip(!firefox, "needs Firefox: put it on PATH, or its path in FIREFOX");
  const files = ["survey.zsav", "codebook.xlsx"].map((name) => [
    name,
    [...readFileSync(inProject(`test/data/fixtures/${name}`))],
  ]);
  const { sizes, report } = await inFirefox(
    firefox,
    `(${useThePage})(...${JSON.stringify([files, OPTIONS])})`,
  );
  expect(sizes).toEqual(["5 rows, 11 columns", "180 rows, 3 columns"]);

  const { stdout } = await mixcheck([
    "diagnose",
    "test/data/sets/sleepstudy.csv",
    ...Object.entries(OPTIONS).flat(),
    "--json",
  ]);
  const { fit, findings } = JSON.parse(stdout);
  expect(report).toContain((-fit.logLik).toFixed(3));
  expect(report).toContain(findings[0].message);
  expect(report).not.toContain("No worker could start");
});
