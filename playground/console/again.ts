// Mending a run's recipe, and running it again.
import { outboxRoute, uploadAt } from "../../lib/http/paths.ts";
import type { OpenedRun, OutboxState, RunsPage } from "../../lib/http/replies.ts";
import { messageOf } from "../../lib/values/errors.ts";
import { call } from "../page/api.ts";
import { completionFrom, type Schema } from "../page/completion.ts";
import { element } from "../page/dom.ts";
import { createEditor } from "../page/editor.ts";
import { button, quiet, section } from "./parts.ts";
import { goTo } from "./place.ts";

const PAUSE = { firstMs: 200, growth: 1.5, mostMs: 3000 };
/** A run enters the history just after its report is stored. */
const MOST_LOOKS = 10;

type Tell = (text: string) => void;

/** Wait for the newest run of an upload, and open it. */
async function openLatest(recipe: string, path: string, left: AbortSignal): Promise<void> {
  let looks = 0;
  for (let pause = PAUSE.firstMs; !left.aborted; pause = Math.min(pause * PAUSE.growth, PAUSE.mostMs)) {
    const { report } = await call<OutboxState>("GET", outboxRoute(recipe, path));
    const page = report && (await call<RunsPage>("GET", `/runs?recipe=${recipe}&status=${report.status}&limit=200`));
    const run = page?.runs.find(
      ({ finished, source }) => finished === report?.finished && uploadAt(source)?.path === path,
    );
    if (run && !left.aborted) return goTo({ run: run.id });
    if (report && ++looks === MOST_LOOKS)
      throw new Error(report.error?.message ?? "Its latest run is further down the list of runs.");
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

/** Undefined for a run whose input or recipe was not kept. */
function rerunOf({ recipe, source, mode }: OpenedRun, left: AbortSignal): ((tell: Tell) => Promise<void>) | undefined {
  const upload = uploadAt(source);
  if (upload) {
    return async (tell) => {
      await call("POST", "/reruns", upload);
      tell("Running…");
      await openLatest(upload.recipe, upload.path, left);
    };
  }
  if (recipe === undefined || mode === undefined) return undefined;
  return async () => {
    if (!confirm(`Start a new job of ${recipe} over all of ${source}?`)) return;
    await call("POST", "/jobs", { recipe, source, mode });
    goTo({ recipe });
  };
}

/** Buttons, and under them a line that says how the last one pressed has fared. */
function actions(works: Readonly<Record<string, (tell: Tell) => Promise<void>>>): HTMLElement {
  const message = element("p", { className: "message", role: "status" });
  const tell = (text: string, className = "message"): void =>
    void Object.assign(message, { textContent: text, className });
  const onFault = (error: unknown): void => tell(messageOf(error), "message failed");
  const buttons = Object.entries(works).map(([label, work]) => {
    const press = (): Promise<void> => {
      tell("");
      return work(tell);
    };
    return button(label, press, onFault);
  });
  buttons[0]?.classList.add("primary");
  return element("div", {}, element("div", { className: "row" }, buttons), message);
}

export function runActions(run: OpenedRun, left: AbortSignal): HTMLElement | undefined {
  const rerun = rerunOf(run, left);
  const upload = uploadAt(run.source);
  if (rerun === undefined) return undefined;
  if (run.files !== "replaced" || upload === undefined) return actions({ "Run again": rerun });
  return actions({ "Open the latest run": () => openLatest(upload.recipe, upload.path, left), "Run again": rerun });
}

/** Undefined when no such recipe is stored. */
async function storedText(recipe: string): Promise<string | undefined> {
  const response = await fetch(`/recipes/${encodeURIComponent(recipe)}`);
  if (response.ok) return response.text();
  if (response.status === 404) return undefined;
  throw new Error(((await response.json()) as { detail?: string }).detail);
}

export async function recipeSection(run: OpenedRun, recipe: string, left: AbortSignal): Promise<HTMLElement> {
  const schema = await call<Schema>("GET", "/recipe.schema.json");
  let stored = await storedText(recipe);
  const box = element("div");
  const editor = createEditor(
    box,
    completionFrom(schema, () => []),
    () => undefined,
  );
  editor.setText(stored ?? "steps: []\n");
  let unedited = editor.text();

  const save = async (tell: Tell): Promise<void> => {
    const text = editor.text();
    // Saving what was not edited would undo a push made since this page was opened.
    if (text === unedited && stored !== undefined) return tell("There is no edit to save.");
    if ((await storedText(recipe)) !== stored) {
      throw new Error("The stored recipe has changed since this page was opened. Copy your edit, and reload the page.");
    }
    await call("PUT", `/recipes/${encodeURIComponent(recipe)}`, text);
    stored = text;
    unedited = text;
    tell("Saved. `sluice pull` brings it into your folder.");
  };
  const rerun = rerunOf(run, left);
  const both = rerun && { "Save and run again": (tell: Tell) => save(tell).then(() => rerun(tell)) };
  const note =
    stored === undefined ? `No recipe ${recipe} is stored.` : "As it is stored now, which may be newer than this run.";
  return section("Recipe", quiet(note), box, actions({ ...both, Save: save }));
}
