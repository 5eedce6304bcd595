import type { ListedRun, RunsPage } from "../../lib/http/replies.ts";
import { call } from "../page/api.ts";
import { element } from "../page/dom.ts";
import { button, countsOf, quiet, refill, showFault, sourceOf, statusOf, timeOf } from "./parts.ts";
import { hrefOf, type Place } from "./place.ts";

const RUNS_A_PAGE = 25;

function entry(run: ListedRun): HTMLElement {
  const { id, recipe = "(inline)", errorCode, rows, warnings, finished } = run;
  const warned = warnings > 0 ? `, ${warnings} ${warnings === 1 ? "warning" : "warnings"}` : "";
  const link = element(
    "a",
    { id: `run-${id}`, className: "entry", href: hrefOf({ run: id }) },
    statusOf(run),
    element("span", {}, element("b", {}, recipe), ` ${sourceOf(run)}`),
    element("span", {}, errorCode ?? countsOf(rows) + warned),
    element("time", { className: "summary" }, timeOf(finished)),
  );
  return element("li", {}, link);
}

/** The runs, newest first, with a filter and a button for older ones. */
export class RunList {
  readonly view: HTMLElement;
  readonly #list = element("ol", { className: "entries" });
  readonly #none = Object.assign(quiet("No runs."), { hidden: true });
  readonly #older = Object.assign(
    button("Older runs", () => this.#addOlder()),
    { hidden: true },
  );
  #place: Place;
  #runs: readonly ListedRun[] = [];
  #next: string | undefined;

  constructor(place: Place) {
    this.#place = place;
    const options = ["", "failed", "partial", "ok"].map((value) =>
      element("option", { value, selected: value === place.status }, value || "any"),
    );
    const filter = element("select", { onchange: () => this.#filterBy(filter.value) }, options);
    const title = element(
      "h2",
      { tabIndex: -1 },
      place.recipe ? `Runs of ${place.recipe}` : "Runs",
      element("label", {}, "Status ", filter),
    );
    this.view = element("section", { ariaLabel: "Runs" }, title, this.#list, this.#none, this.#older);
  }

  /** Take up the newest page. Older pages that are open stay, if they still join on to it. */
  async refresh(): Promise<void> {
    const place = this.#place;
    const { recipe = "", status = "" } = place;
    const page = await call<RunsPage>(
      "GET",
      `/runs?${new URLSearchParams({ recipe, status, limit: `${RUNS_A_PAGE}` })}`,
    );
    if (place !== this.#place) return;
    const joint = page.next ? this.#runs.findIndex(({ id }) => id === page.runs.at(-1)?.id) : -1;
    if (joint < 0) this.#show(page.runs, page.next);
    else this.#show([...page.runs, ...this.#runs.slice(joint + 1)], this.#next);
  }

  #filterBy(status: string): void {
    this.#place = { ...this.#place, status };
    this.#runs = [];
    history.replaceState(null, "", hrefOf(this.#place));
    this.refresh().catch(showFault);
  }

  async #addOlder(): Promise<void> {
    const next = this.#next;
    const page = await call<RunsPage>("GET", next as string);
    if (next !== this.#next) return;
    this.#show([...this.#runs, ...page.runs], page.next);
    document.getElementById(`run-${page.runs[0]?.id}`)?.focus();
  }

  #show(runs: readonly ListedRun[], next: string | undefined): void {
    this.#runs = runs;
    this.#next = next;
    this.#none.hidden = runs.length > 0;
    this.#older.hidden = next === undefined;
    refill(this.#list, runs.map(entry));
  }
}
