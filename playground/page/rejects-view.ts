// The rows that were set aside, as a table in which the cells at fault are marked.
import { isRecord } from "../../lib/values/item.ts";
import type { Reject } from "../../lib/values/report.ts";
import { fieldsIn, shown } from "./data-view.ts";
import { element } from "./dom.ts";

const MOST_COLUMNS = 100;

/** A row that could not be read has no fields, so it lies across them all. */
function cellsOf(reject: Reject, names: readonly string[]): HTMLElement[] {
  const { item } = reject;
  if (!isRecord(item)) return [element("td", { colSpan: Math.max(names.length, 1) }, shown(item))];
  return names.map((name) => {
    const value = Object.hasOwn(item, name) ? (item[name] ?? null) : null;
    const text = value === null ? "" : shown(value);
    return element("td", {}, reject.fields?.includes(name) ? element("mark", {}, text || "(empty)") : text);
  });
}

export function rejectsView(rejects: readonly Reject[]): HTMLElement {
  const names = fieldsIn(rejects.map(({ item }) => item).filter(isRecord)).slice(0, MOST_COLUMNS);
  const heads = ["Where", "Step", ...(names.length > 0 ? names : ["Row"]), "Why"];
  const rows = rejects.map((reject) => {
    const { line, position, step = "reading", reason } = reject;
    const where = line === undefined ? `item\u00a0${position}` : `line\u00a0${line}`;
    const cell = (text: string): HTMLElement => element("td", {}, text);
    return element("tr", {}, cell(where), cell(step), cellsOf(reject, names), cell(reason));
  });
  const head = element(
    "tr",
    {},
    heads.map((name) => element("th", { scope: "col" }, name)),
  );
  return element("div", { className: "scroll", tabIndex: 0 }, element("table", {}, head, rows));
}
