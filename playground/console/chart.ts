// A bar for each run, oldest first: the rows that were read, and on top those that were set aside.
import type { ListedRun } from "../../lib/http/replies.ts";
import { element } from "../page/dom.ts";
import { count, countsOf, timeOf } from "./parts.ts";
import { goTo } from "./place.ts";

/** A second collection's rejects count too, so there may be more of them than rows. */
const heightOf = ({ rows }: ListedRun): number => Math.max(rows.in, rows.rejected);

function piece(className: string, share: number): HTMLElement {
  const made = element("span", { className });
  made.style.height = `${100 * share}%`;
  return made;
}

function bar(run: ListedRun, tallest: number): HTMLElement {
  const { id, status, errorCode, rows, finished } = run;
  const title = `${timeOf(finished)}: ${errorCode ?? countsOf(rows)}`;
  const pieces =
    status === "failed"
      ? [element("b", { className: "failed" }, "✕")]
      : [
          rows.rejected > 0 && piece("aside", rows.rejected / tallest),
          piece("kept", (heightOf(run) - rows.rejected) / tallest),
        ];
  return element("span", { title, onclick: () => goTo({ run: id }) }, pieces);
}

/** `runs` are newest first. The list below the charts has the same runs for the keyboard. */
export function chart(runs: readonly ListedRun[]): HTMLElement[] {
  const finished = runs.filter(({ status }) => status !== "failed");
  const tallest = Math.max(1, ...finished.map(heightOf));
  const total = (name: "in" | "rejected"): string => count(finished.reduce((sum, { rows }) => sum + rows[name], 0));
  const span = runs.length === 1 ? "1 run" : `Last ${runs.length} runs`;
  const others = finished.length > 0 ? `; the rest read ${total("in")} rows and set ${total("rejected")} aside` : "";
  const summary = `${span}: ${runs.length - finished.length} failed${others}`;
  const bars = runs.toReversed().map((run) => bar(run, tallest));
  return [
    element("div", { className: "chart", ariaHidden: "true" }, bars),
    element("p", { className: "summary" }, summary),
  ];
}

export function chartKey(): HTMLElement {
  const swatch = (className: string): HTMLElement => element("span", { className });
  const parts = [
    swatch("kept"),
    "rows",
    swatch("aside"),
    "set aside ",
    element("b", { className: "failed" }, " ✕ "),
    "failed",
  ];
  return element("small", { className: "key", ariaHidden: "true" }, parts);
}
