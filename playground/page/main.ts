// The page's state: a file, a recipe, and the step after which its data is shown.
import type { StepDescription } from "../../lib/steps/catalogue.ts";
import { messageOf } from "../../lib/values/errors.ts";
import type { Site } from "../../local/pages.ts";
import { setUpActions } from "./actions.ts";
import { call, type GivenFile, readFile, transform, type Transformed } from "./api.ts";
import { inputOptionsOf, withColumns } from "./columns.ts";
import { completionFrom, type Schema } from "./completion.ts";
import { dataView, fieldsIn } from "./data-view.ts";
import { byId, element, fill } from "./dom.ts";
import { createEditor } from "./editor.ts";
import { groupsView } from "./groups-view.ts";
import { rejectsView } from "./rejects-view.ts";
import { firstSteps, groupsRecipe, stepNames, withStep } from "./stages.ts";
import { showSteps } from "./step-list.ts";

const ROWS_SHOWN = 200;
const TYPING_MS = 300;
const FIRST_EXAMPLE = "orders";

const [site, schema, steps] = await Promise.all([
  call<Site>("GET", "/site.json"),
  call<Schema>("GET", "/recipe.schema.json"),
  call<StepDescription[]>("GET", "/steps"),
]);

/** The examples, or where there are none the stack's own recipes, which come with no input. */
const examples: Site["inputs"] =
  site.inputs.length > 0
    ? site.inputs
    : (await call<{ recipes: { name: string }[] }>("GET", "/recipes")).recipes.map(({ name }) => ({ recipe: name }));

let file: GivenFile | undefined;
/** How many steps to run. */
let stage = Infinity;
let fields = new Set<string>();
let timer = 0;
let runs = 0;

const editor = createEditor(
  byId("editor"),
  completionFrom(schema, () => [...fields]),
  () => refresh(TYPING_MS),
);
const showCommands = await setUpActions(() => ({ recipeText: editor.text(), file }), site);

function showOutcome({ result, report, rejects = [], detail }: Transformed): void {
  const { in: read = 0, out = 0, rejected = 0 } = report?.rows ?? {};
  const counts = `${read} rows in, ${out} out${rejected > 0 ? `, ${rejected} set aside` : ""}`;
  fill("status", [
    detail
      ? element("span", { className: "failed" }, detail)
      : `${counts}${out > ROWS_SHOWN ? `. The first ${ROWS_SHOWN} are shown and charted.` : ""}`,
  ]);
  fill(
    "warnings",
    (report?.warnings ?? []).map(({ message }) => element("li", {}, message)),
  );
  fill("result", [result && dataView(result)]);
  fill("rejects", rejects.length > 0 ? [element("h3", {}, "Set aside"), rejectsView(rejects)] : []);
  if (report)
    fill(
      "detected",
      Object.entries(report.input ?? {}).map(([name, value]) =>
        element("li", {}, `${name} ${/^[\w-]+$/.test(`${value}`) ? value : JSON.stringify(value)}`),
      ),
    );
  for (const name of fieldsIn(result ?? [])) fields.add(name);
}

/** The rows that a recipe's `dedupe` puts together, if it has that step. */
async function groupedRows(text: string): Promise<Transformed["result"]> {
  const recipeText = groupsRecipe(text);
  if (recipeText === undefined) return undefined;
  const outcome = await transform({ recipeText, file, limit: ROWS_SHOWN }).catch(() => undefined);
  return outcome?.result;
}

function showStages(): void {
  const labels = ["input", ...stepNames(editor.text()).map((name, index) => `${index + 1} ${name}`)];
  const hadFocus = byId("stages").contains(document.activeElement);
  const buttons = labels.map((label, count) => {
    const onclick = (): void => {
      stage = count === labels.length - 1 ? Infinity : count;
      refresh();
    };
    return element("button", { onclick, ariaPressed: String(count === Math.min(stage, labels.length - 1)) }, label);
  });
  fill("stages", buttons);
  if (hadFocus) buttons.find(({ ariaPressed }) => ariaPressed === "true")?.focus();
}

/** Run again after a pause. Of several runs under way, only the last is shown. */
function refresh(delay = 0): void {
  const run = ++runs;
  clearTimeout(timer);
  byId("result-section").ariaBusy = "true";
  timer = window.setTimeout(async () => {
    showStages();
    const request = { recipeText: firstSteps(editor.text(), stage), file, limit: ROWS_SHOWN };
    const outcome = await transform(request).catch((error: unknown) => ({ detail: messageOf(error) }));
    if (run !== runs) return;
    showOutcome(outcome);
    const grouped = "result" in outcome ? await groupedRows(request.recipeText) : undefined;
    if (run !== runs) return;
    fill("groups", grouped ? groupsView(grouped) : []);
    byId("result-section").ariaBusy = "false";
  }, delay);
}

function useFile(given: GivenFile | undefined): void {
  file = given;
  fields = new Set();
  fill("file-name", [file?.name ?? "No file"]);
  showCommands();
  refresh();
}

async function useExample(name: string): Promise<void> {
  const stored = name === "" ? undefined : await fetch(`/recipes/${encodeURIComponent(name)}`);
  editor.setText(stored?.ok ? await stored.text() : "steps: []\n");
  byId<HTMLInputElement>("name").value = `my-${name || "recipe"}`;
  stage = Infinity;
  useFile(site.inputs.length > 0 ? examples.find(({ recipe }) => recipe === name)?.file : file);
}

/** A new file is shown as it was read, since the recipe may have been written for another. */
async function useDropped(files: FileList | null | undefined): Promise<void> {
  if (!files?.[0]) return;
  stage = 0;
  await readFile(files[0]).then(useFile, (error: unknown) => showOutcome({ detail: messageOf(error) }));
}

async function fillColumns(): Promise<void> {
  if (file === undefined) throw new Error("drop a file first, to take its columns from");
  const request = { files: [file], input: inputOptionsOf(editor.text()) };
  const inferred = await call<{ recipe: string; columns: string }>("POST", "/infer", request);
  editor.setText(withColumns(editor.text(), inferred));
}

byId("infer").onclick = () => fillColumns().catch((error: unknown) => showOutcome({ detail: messageOf(error) }));

const picker = byId<HTMLSelectElement>("example");
const chooser = byId<HTMLInputElement>("file");
if (site.inputs.length === 0) fill("example-label", ["Stored recipe"]);
fill(
  "example",
  examples.map(({ recipe }) => element("option", { selected: recipe === FIRST_EXAMPLE }, recipe)),
);
picker.onchange = () => useExample(picker.value);
chooser.onchange = () => useDropped(chooser.files);
for (const type of ["dragover", "dragleave", "drop"] as const) {
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") void useDropped(event.dataTransfer.files);
  };
  // Caught on the way down, or the editor would take the file's text.
  document.addEventListener(type, onDrag, { capture: true });
}
showSteps(steps, ({ name, examples: [example] }) => {
  stage = Infinity;
  editor.setText(withStep(editor.text(), name, example?.options));
});
await useExample(picker.value);
