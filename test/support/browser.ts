import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

export const CHROMIUM_NEEDED =
  "needs Chromium: put it on PATH, or its path in CHROMIUM";

function findOnPath(...names: string[]): string | undefined {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
}

export function findChromium(): string | undefined {
  return process.env.CHROMIUM || findOnPath("chromium", "chromium-browser");
}

export function findFirefox(): string | undefined {
  return process.env.FIREFOX || findOnPath("firefox-esr", "firefox");
}

/** A headless Chromium, as a Playwright browser. The caller closes it. */
export function launchBrowser(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(`This ${CHROMIUM_NEEDED}.`);
  return chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic"],
  });
}
