/** The page's entry: joins the steps of index.html to each other. */
import { type Example, EXAMPLES, fileOf } from "./data/examples.js";
import { isSavedResult, onChoice, onDrop } from "./data/file-input.js";
import { DataStep } from "./data/step.js";
import { byId, element, linkButton } from "./dom.js";
import { ModelStep } from "./model/step.js";
import { Runner } from "./result/runner.js";
import { openSaved } from "./result/saved.js";
import { ResultStep } from "./result/step.js";

const results = new ResultStep();
const model = new ModelStep(onEdit);
const data = new DataStep((read) => {
  if (read) model.setData(read);
  byId("model").hidden = !read;
  onEdit();
});
const runner = new Runner(data, model, results);

function onEdit(): void {
  runner.clear();
  results.checkIfCurrent();
}

function openData(file: File, credit?: string): void {
  runner.cancel();
  byId("saved-problem").replaceChildren();
  byId("model").hidden = true;
  data.open(file, credit);
  onEdit();
}

function openExample(example: Example): void {
  model.start(example.options);
  openData(fileOf(example), example.credit);
}

onChoice("choose-file", "data-file", openData);
onChoice("choose-saved", "saved-file", (file) => openSaved(file, results));
onDrop(async (file) =>
  (await isSavedResult(file)) ? openSaved(file, results) : openData(file),
);
byId("examples").append(
  ...EXAMPLES.map((each) =>
    element(
      "span",
      {},
      linkButton(each.name, () => openExample(each)),
      ` (${each.kind})`,
    ),
  ),
);

byId("reading").oninput = onEdit;
byId("model").onsubmit = (event) => {
  event.preventDefault();
  void runner.run("diagnose");
};
byId("formula").onkeydown = (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  void runner.run("diagnose");
};
byId("fit").onclick = () => runner.run("fit");
byId("quadrature").onclick = () => runner.run("quadrature");
byId("cancel").onclick = () => runner.cancel();
