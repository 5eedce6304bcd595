import type { JobsPage, ListedJob } from "../../lib/http/replies.ts";
import { call } from "../page/api.ts";
import { element } from "../page/dom.ts";
import { button, count, refill, section, sourceOf, timeOf } from "./parts.ts";

export class RunningJobs {
  readonly #list = element("ol", { className: "entries" });
  readonly view = Object.assign(section("Running", this.#list), { hidden: true });
  readonly #recipe: string | undefined;
  readonly #onCancelled: () => Promise<void>;
  #shown = "";

  constructor(recipe: string | undefined, onCancelled: () => Promise<void>) {
    this.#recipe = recipe;
    this.#onCancelled = onCancelled;
  }

  async refresh(): Promise<void> {
    const page = await call<JobsPage>("GET", "/jobs?status=running&limit=200");
    const jobs = page.jobs.filter(({ recipe }) => this.#recipe === undefined || recipe === this.#recipe);
    if (JSON.stringify(jobs) === this.#shown) return;
    this.#shown = JSON.stringify(jobs);
    this.view.hidden = jobs.length === 0;
    refill(
      this.#list,
      jobs.map((job) => this.#entry(job)),
    );
  }

  #entry(job: ListedJob): HTMLElement {
    const { id, recipe = "(inline)", started, progress } = job;
    const { stage, done, total } = progress;
    const cancel = button("Cancel", async () => {
      if (!confirm(`Cancel the job of ${recipe} over ${job.source}?`)) return;
      await call("DELETE", `/jobs/${id}`);
      await this.#onCancelled();
    });
    Object.assign(cancel, { id: `cancel-${id}`, ariaLabel: `Cancel the job of ${recipe} over ${job.source}` });
    const how = total === undefined ? stage : `${stage}, ${count(done)} of ${count(total)} files`;
    const meter = element("progress", total ? { value: done, max: total, ariaHidden: "true" } : { ariaHidden: "true" });
    return element(
      "li",
      { className: "entry" },
      element("time", { className: "summary" }, timeOf(started)),
      element("span", {}, element("b", {}, recipe), ` ${sourceOf(job)}`),
      element("span", {}, how, meter),
      cancel,
    );
  }
}
