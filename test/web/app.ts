// The built page in Chromium, opened from file:// and used as a person would.
import { readFileSync } from "node:fs";
import { afterAll, expect, onTestFinished } from "vitest";
import { launchBrowser } from "../support/browser.js";

const PAGE = new URL("../../dist/mixcheck.html", import.meta.url).href;

const browser = await launchBrowser();
afterAll(() => browser.close());

// A new tab costs more than most tests, and the page keeps nothing on reloading.
const permissions = ["clipboard-read", "clipboard-write"];
const context = await browser.newContext({ permissions });
const page = await context.newPage();
page.setDefaultTimeout(100_000);

const incidents = [];
context.on("request", (request) => {
  const url = request.url();
  if (url !== PAGE && !/^(blob|data):/.test(url)) incidents.push(url);
});
page.on("pageerror", (error) => incidents.push(String(error)));
page.on("console", (message) => incidents.push(message.text()));

export const fileNamed = (name, content) => ({
  name,
  mimeType: "application/octet-stream",
  buffer: Buffer.from(content),
});

/** Fails its test on any request for something else, or any error in the page. */
export async function openApp({ width = 900, offline = true } = {}) {
  onTestFinished(() => expect(incidents.splice(0)).toEqual([]));
  await context.setOffline(offline);
  await page.setViewportSize({ width, height: 700 });
  await page.goto(PAGE);
  return new App(page, incidents);
}

class App {
  constructor(page, incidents) {
    this.page = page;
    this.incidents = incidents;
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  field(label) {
    return this.page.getByLabel(label, { exact: true });
  }

  chip(row, name) {
    const group = this.page.getByRole("group", { name: row, exact: true });
    return group.getByRole("checkbox", { name, exact: true });
  }

  async choose(button, file) {
    const dialog = this.page.waitForEvent("filechooser");
    await this.button(button).click();
    await (await dialog).setFiles(file);
  }

  async open(file) {
    await this.choose("Choose a file", file);
    await this.read();
  }

  async example(name) {
    await this.button(name).click();
    await this.read();
  }

  /** Waits for the end of a reading, good or bad. */
  read() {
    return this.page.locator("#file-size", { hasText: /row|not/ }).waitFor();
  }

  /** Fills in fields by their labels, unfolding them first. */
  async fill(values) {
    for (const [label, value] of Object.entries(values)) {
      const field = this.field(label);
      const fold = this.page.locator("details:not([open])", { has: field });
      if (await fold.count()) await fold.locator("summary").click();
      const isMenu = await field.evaluate(({ type }) => type === "select-one");
      await (isMenu ? field.selectOption({ label: value }) : field.fill(value));
    }
  }

  async run(button = "Check the model") {
    await this.button(button).click();
    await this.ran();
  }

  /** Waits for the end of a run, however it ends. */
  ran() {
    return this.page.waitForSelector("#outcome:not(:empty), form .problem");
  }

  async download(button) {
    const started = this.page.waitForEvent("download");
    await this.button(button).click();
    const download = await started;
    const bytes = readFileSync(await download.path());
    return { name: download.suggestedFilename(), text: String(bytes), bytes };
  }

  async result() {
    expect(await this.texts(".problem")).toEqual([]);
    return JSON.parse((await this.download("Download JSON")).text);
  }

  async copiedCommand() {
    await this.button("Copy command").click();
    await this.button("Copied").waitFor();
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  text(selector) {
    return this.page.locator(selector).textContent();
  }

  texts(selector) {
    return this.page.locator(selector).allTextContents();
  }

  report() {
    return this.page.locator("#report article").textContent();
  }

  /** The cells of the table of columns. */
  columns() {
    return this.page
      .locator(".columns tbody tr")
      .evaluateAll((rows) =>
        rows.map(({ cells }) => [...cells].map((cell) => cell.textContent)),
      );
  }

  focused() {
    return this.page.evaluate(() => document.activeElement.id);
  }
}
