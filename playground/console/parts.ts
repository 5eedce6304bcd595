// The small pieces that both views are made of.
import type { ListedRun } from "../../lib/http/replies.ts";
import { messageOf } from "../../lib/values/errors.ts";
import type { RowCounts } from "../../lib/values/report.ts";
import { byId, element } from "../page/dom.ts";

const MARKS = { ok: "✓", partial: "!", failed: "✕" };

export const count = (value: number): string => value.toLocaleString("en");

export function countsOf({ in: read, out, rejected }: RowCounts): string {
  return `${count(read)} in, ${count(out)} out${rejected > 0 ? `, ${count(rejected)} set aside` : ""}`;
}

export function timeOf(time: string): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** Never by colour alone. */
export function statusOf({ status, errorCode }: Pick<ListedRun, "status" | "errorCode">): HTMLElement {
  const word = errorCode === "cancelled" ? errorCode : status;
  return element(
    "span",
    { className: `status ${status}` },
    element("span", { ariaHidden: "true" }, `${MARKS[status]} `),
    word,
  );
}

/** What a run read, without the part of its key that the recipe's name already gives. */
export function sourceOf({ trigger, source = "", recipe }: Pick<ListedRun, "trigger" | "source" | "recipe">): string {
  if (trigger === "http") return "a request";
  return trigger === "upload" ? source.replace(`inbox/${recipe}/`, () => "") : `${source} (${trigger})`;
}

export const quiet = (text: string): HTMLElement => element("p", { className: "summary" }, text);

export function section(title: string, ...children: (Node | false | undefined)[]): HTMLElement {
  return element("section", { ariaLabel: title }, element("h2", {}, title), children);
}

export function showFault(error?: unknown): void {
  byId("fault").textContent = error === undefined ? "" : messageOf(error);
}

/** While it works it ignores presses, but is not `disabled`, which would drop the keyboard's focus. */
export function button(label: string, work: () => Promise<unknown>, onFault = showFault): HTMLButtonElement {
  const made = element("button", {}, label);
  made.onclick = async () => {
    if (made.ariaDisabled === "true") return;
    made.ariaDisabled = "true";
    await work().catch(onFault);
    made.ariaDisabled = null;
  };
  return made;
}

/** Fill a box anew, and put the focus back on the element with the same id. */
export function refill(box: HTMLElement, children: readonly Node[]): void {
  const focused = box.contains(document.activeElement) ? document.activeElement?.id : undefined;
  box.replaceChildren(...children);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}
