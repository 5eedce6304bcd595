// What is running, how each recipe has fared, and the list of runs. It keeps itself up to date.
import type { RunsPage } from "../../lib/http/replies.ts";
import { call } from "../page/api.ts";
import { showFault } from "./parts.ts";
import type { Place } from "./place.ts";
import { RecipeCards } from "./recipe-cards.ts";
import { RunList } from "./run-list.ts";
import { RunningJobs } from "./running-jobs.ts";

const REFRESH_MS = 3000;
/** Each refresh reads this many entries, to learn whether anything else needs reading. */
const NEWEST = 5;

export async function overview(place: Place, left: AbortSignal): Promise<HTMLElement[]> {
  const cards = new RecipeCards();
  const list = new RunList(place);
  const jobs = new RunningJobs(place.recipe, async () => {
    await refresh();
    list.view.querySelector("a")?.focus();
  });
  const newest = async (): Promise<RunsPage["runs"]> =>
    (await call<RunsPage>("GET", `/runs?${new URLSearchParams({ recipe: place.recipe ?? "", limit: `${NEWEST}` })}`))
      .runs;
  let seen = await newest();

  async function refresh(): Promise<void> {
    await jobs.refresh();
    const runs = await newest();
    const fresh = runs.filter(({ id }) => !seen.some((run) => run.id === id));
    if (fresh.length === 0) return;
    const recipes = [...new Set(fresh.flatMap(({ recipe }) => recipe ?? []))];
    await Promise.all([list.refresh(), fresh.length === NEWEST ? cards.loadAll(place.recipe) : cards.load(recipes)]);
    seen = runs;
  }

  async function keepFresh(): Promise<void> {
    if (left.aborted) return;
    if (!document.hidden) await refresh().then(() => showFault(), showFault);
    setTimeout(keepFresh, REFRESH_MS);
  }

  await Promise.all([jobs.refresh(), list.refresh(), cards.loadAll(place.recipe)]);
  setTimeout(keepFresh, REFRESH_MS);
  return [jobs.view, cards.view, list.view];
}
