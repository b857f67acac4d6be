import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

function findChromium() {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  const found = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) =>
      ["chromium", "chromium-browser"].map((name) => join(folder, name)),
    )
    .find((path) => existsSync(path));
  if (found) return found;
  throw new Error("Put chromium on PATH, or its path in CHROMIUM.");
}

/** A headless Chromium, as a Playwright browser. The caller closes it. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic"],
  });
}
