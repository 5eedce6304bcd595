import type { ListedRun, RunsPage } from "../../lib/http/replies.ts";
import { mapParallel } from "../../lib/jobs/parallel.ts";
import { call } from "../page/api.ts";
import { element } from "../page/dom.ts";
import { chart, chartKey } from "./chart.ts";
import { quiet, refill, sourceOf, statusOf, timeOf } from "./parts.ts";
import { hrefOf } from "./place.ts";

const RUNS_CHARTED = 20;
/** Each takes one of the stack's functions, of which a new account has few. */
const REQUESTS_AT_ONCE = 3;
const VALID_NAME = /^[A-Za-z0-9][\w-]{0,63}$/;

function card(recipe: string, runs: readonly ListedRun[]): HTMLElement {
  const last = runs[0] as ListedRun;
  const name = element("a", { id: `recipe-${recipe}`, href: hrefOf({ recipe }) }, recipe);
  const latest = element("a", { id: `latest-${recipe}`, href: hrefOf({ run: last.id }) }, sourceOf(last));
  return element(
    "article",
    { className: "card" },
    element("h3", {}, name, statusOf(last)),
    chart(runs),
    element("p", { className: "facts-line" }, "Latest: ", latest, ", ", element("time", {}, timeOf(last.finished))),
  );
}

/** A card for each recipe that has run, the latest first. */
export class RecipeCards {
  readonly #box = element("div");
  readonly view = element("section", { ariaLabel: "Recipes" }, element("h2", {}, "Recipes", chartKey()), this.#box);
  readonly #runs = new Map<string, readonly ListedRun[]>();

  async loadAll(only?: string): Promise<void> {
    const stored = only ? [{ name: only }] : (await call<{ recipes: { name: string }[] }>("GET", "/recipes")).recipes;
    await this.load(stored.map(({ name }) => name));
  }

  async load(recipes: readonly string[]): Promise<void> {
    const fetchRuns = async (recipe: string): Promise<void> => {
      this.#runs.set(recipe, (await call<RunsPage>("GET", `/runs?recipe=${recipe}&limit=${RUNS_CHARTED}`)).runs);
    };
    await mapParallel(
      recipes.filter((name) => VALID_NAME.test(name)),
      fetchRuns,
      REQUESTS_AT_ONCE,
    );
    this.#draw();
  }

  #draw(): void {
    const all = [...this.#runs];
    const idle = all.flatMap(([recipe, runs]) => (runs.length === 0 ? recipe : [])).sort();
    const active = all.filter(([, runs]) => runs.length > 0);
    const latestOf = (runs: readonly ListedRun[]): number => Date.parse(runs[0]?.finished ?? "");
    const cards = active.sort(([, a], [, b]) => latestOf(b) - latestOf(a)).map(([recipe, runs]) => card(recipe, runs));
    const parts = [element("div", { className: "cards" }, cards) as HTMLElement];
    if (idle.length > 0) parts.push(quiet(`Not run yet: ${idle.join(", ")}`));
    if (all.length === 0) parts.push(quiet("No recipe is stored. `sluice push` stores a folder of them."));
    refill(this.#box, parts);
  }
}
