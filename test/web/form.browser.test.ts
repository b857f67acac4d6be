import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { FAMILIES } from "../../src/model/families/index.js";
import { inProject } from "../support/project.js";
import { openApp } from "./app.js";

const selection = (field) =>
  field.evaluate(({ value, selectionStart, selectionEnd }) =>
    value.slice(selectionStart, selectionEnd),
  );

test("the pickers and the formula stay in step", async () => {
  const app = await openApp();
  await app.example("toenail");
  const formula = app.field("Formula");
  // Treatment is constant within a patient, so it can have no random slope.
  expect(await app.chip("Random slopes", "treatment").count()).toBe(0);

  await formula.fill("log(month) ~ time + I(time^2) + (time || treatment/id)");
  expect(await app.field("Response").inputValue()).toBe("log(month)");
  expect(await app.field("Cluster").inputValue()).toBe("treatment/id");
  expect(await app.texts("#terms .chip:has(:checked)")).toEqual([
    "time",
    "I(time^2)",
    "time",
  ]);
  await app.fill({ Response: "month", Cluster: "id" });
  await app.chip("Terms", "visit").check();
  await app.chip("As categories", "visit").check();
  expect(await formula.inputValue()).toBe(
    "month ~ time + I(time^2) + factor(visit) + (1 + time || id)",
  );
  expect(await app.field("Family").inputValue()).toBe("");

  await formula.fill("month ~ time + (");
  expect(await app.field("Response").isDisabled()).toBe(true);

  // The model goes with the columns that it used.
  await app.open(inProject("test/data/sets/cbpp.csv"));
  expect(await formula.inputValue()).toBe("");
  await app.fill({ Response: "size" });
  await app.button("Check the model").click();
  expect(await app.focused()).toBe("cluster");
});

test("the form suggests a family, and offers only what applies to it", async () => {
  const app = await openApp();
  await app.open(inProject("test/data/sets/cbpp.csv"));
  const visible = async (labels) => {
    const shown = await Promise.all(
      labels.map((each) => app.field(each).isVisible()),
    );
    return labels.filter((_, i) => shown[i]);
  };
  const optional = [
    "Trials",
    "Weights",
    "Zeros",
    "Error variance",
    "Starting values",
  ];
  await app.page.click("#model-options summary");
  expect(await visible(optional)).toEqual(["Weights", "Error variance"]);

  await app.fill({ Response: "incidence", Cluster: "herd" });
  expect(await app.field("Family").inputValue()).toBe("poisson");
  expect(await visible(optional)).toEqual(["Zeros"]);
  await app.fill({ Zeros: "Zero inflation" });
  expect(await app.field("Zero inflation").inputValue()).toBe("~ 1");

  await app.fill({
    Zeros: "As the family expects",
    Family: FAMILIES.binomial.label,
    Trials: "size",
    "Another grouping factor": "period within herd",
  });
  expect(await app.field("Formula").inputValue()).toBe(
    "cbind(incidence, size - incidence) ~ (1 | herd) + (1 | herd:period)",
  );
  expect(await app.field("Trials").inputValue()).toBe("size");
  await app.run("Fit only");
  expect((await app.result()).fit.random).toHaveLength(2);
  await app.chip("Other groups", "herd:period").click();
  expect(await app.field("Formula").inputValue()).not.toContain("period");
});

test("a mistake is shown at its place", async () => {
  const app = await openApp();
  await app.example("soybean");
  const cases = [
    ["Formula", "weight ~ Asym / (1 + ", "", /ends too soon/],
    [
      "Parameter formulas",
      "Asym ~ 1 + (1 | Plott)",
      "Plott",
      /Did you mean "Plot"/,
    ],
    ["Seed", "one", undefined, /Seed must be a whole number/],
  ];
  for (const [label, text, culprit, message] of cases) {
    const field = app.field(label);
    const before = await field.inputValue();
    await app.fill({ [label]: text });
    await app.run();
    expect(await app.page.getByRole("alert").textContent()).toMatch(message);
    expect(await app.focused()).toBe(await field.getAttribute("id"));
    expect(await field.getAttribute("aria-invalid")).toBe("true");
    if (culprit !== undefined) {
      expect((await app.text("mark")).trim()).toBe(culprit);
      expect(await selection(field)).toBe(culprit);
    }
    await field.fill(before);
    expect(await app.texts(".problem, [aria-invalid]")).toEqual([]);
  }
});

test("the keyboard alone gets to a verdict, at phone width", async () => {
  const app = await openApp({ width: 360 });
  const { keyboard } = app.page;
  const tabTo = async (target) => {
    for (let presses = 0; presses < 30; presses++) {
      await keyboard.press("Tab");
      if (await target.evaluate((it) => it === document.activeElement)) return;
    }
    throw new Error(`Tab does not reach ${target}.`);
  };
  const dialog = app.page.waitForEvent("filechooser");
  await tabTo(app.button("Choose a file"));
  await keyboard.press("Enter");
  await (await dialog).setFiles(inProject("test/data/sets/sleepstudy.csv"));
  await app.read();
  await tabTo(app.field("Response"));
  await keyboard.type("Reaction");
  await tabTo(app.field("Cluster"));
  await keyboard.type("Subject");
  await tabTo(app.chip("Terms", "Days"));
  await keyboard.press("Space");
  // The checkboxes were redrawn, and the focus must have stayed among them.
  await keyboard.press("Tab");
  await keyboard.press("Tab");
  await keyboard.press("Space");
  await tabTo(app.page.locator("summary", { hasText: "Test options" }));
  await keyboard.press("Enter");
  await tabTo(app.field("Bootstrap replicates"));
  await keyboard.type("0\n");
  await app.ran();

  expect(await app.field("Formula").inputValue()).toBe(
    "Reaction ~ Days + (1 + Days | Subject)",
  );
  expect(await app.focused()).toBe("result-title");
  expect(await app.text("#announcer")).toMatch(/The report is ready/);
  expect(await app.report()).toMatch(/Estimates/);
  const width = await app.page.evaluate(
    () => document.documentElement.scrollWidth,
  );
  expect(width).toBe(360);
  const unlabelled = await app.page
    .locator(":is(input, select, textarea, progress):not([hidden])")
    .evaluateAll(
      (all) => all.filter(({ labels }) => labels.length === 0).length,
    );
  expect(unlabelled).toBe(0);
});

test("the policy stops requests from the page and from its workers", async () => {
  const heard = [];
  const server = createServer((request, response) => {
    heard.push(request.url);
    response.end();
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const address = `http://127.0.0.1:${server.address().port}`;

  const app = await openApp({ offline: false });
  const blocked = await app.page.evaluate((address) => {
    const request = `fetch("${address}/worker", { mode: "no-cors" })`;
    const source = `${request}.then(() => false, () => true).then(postMessage)`;
    const worker = new Worker(URL.createObjectURL(new Blob([source])));
    return Promise.all([
      fetch(`${address}/page`, { mode: "no-cors" }).then(
        () => false,
        () => true,
      ),
      new Promise(
        (resolve) => (worker.onmessage = ({ data }) => resolve(data)),
      ),
    ]);
  }, address);
  await fetch(`${address}/control`);
  expect(blocked).toEqual([true, true]);
  expect(heard).toEqual(["/control"]);
  await app.page.reload();
  expect(app.incidents.splice(0).join()).toContain("Content Security Policy");
});

test("the page carries the licences of what is bundled in it", () => {
  const page = readFileSync(inProject("dist/mixcheck.html"), "utf8");
  const [licences] = /<footer>[^]*?<\/footer>/.exec(page);
  for (const name of [
    "mixcheck",
    "ml-matrix",
    "papaparse",
    "read-excel-file",
    "saxen",
    "@observablehq/plot",
  ]) {
    expect(licences).toMatch(new RegExp(`# ${name}[^#]*Copyright`));
  }
});
