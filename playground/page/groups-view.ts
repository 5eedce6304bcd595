// Why `dedupe` put rows together: each group's rows side by side, with their scores and what differs marked.
import { isRecord, type Item, textOf } from "../../lib/values/item.ts";
import { toJson } from "../../lib/values/json-write.ts";
import { fieldsIn } from "./data-view.ts";
import { element } from "./dom.ts";
import { GROUP_FIELDS } from "./stages.ts";

const MOST_ROWS_A_GROUP = 12;

function cellOf(row: Item, name: string): string {
  const value = isRecord(row) && Object.hasOwn(row, name) ? row[name] : null;
  return value === null || value === undefined ? "" : (textOf(value) ?? toJson(value));
}

function wordsIn(text: string): string[] {
  return text.split(/([\p{L}\p{M}\p{N}]+)/u);
}

/** The texts, with each word marked that another filled text lacks. */
function compared(texts: readonly string[]): HTMLElement[] {
  const filled = texts.filter((text) => text !== "").map((text) => new Set(wordsIn(text.toLowerCase())));
  const isShared = (word: string): boolean => filled.every((words) => words.has(word.toLowerCase()));
  return texts.map((text) => {
    // Every second part is a word; the rest is what lies between words.
    const parts = wordsIn(text).map((part, at) => (at % 2 === 0 || isShared(part) ? part : element("mark", {}, part)));
    return element("td", {}, parts);
  });
}

function groupView(all: readonly Item[], names: readonly string[]): HTMLElement {
  const rows = all.slice(0, MOST_ROWS_A_GROUP);
  const scoreOf = (row: Item, field: string): string => Number(cellOf(row, field)).toFixed(2);
  const first = rows[0] ?? null;
  const size = Number(cellOf(first, GROUP_FIELDS.size));
  const count = size > rows.length ? `${rows.length} of ${size} rows` : `${size} rows`;
  const title = `Group ${cellOf(first, GROUP_FIELDS.group)}: ${count}, score ${scoreOf(first, GROUP_FIELDS.weakest)}`;
  const line = (name: string, cells: HTMLElement[]): HTMLElement =>
    element("tr", {}, element("th", { scope: "row" }, name), cells);
  const scores = rows.map((row) => element("td", {}, scoreOf(row, GROUP_FIELDS.score)));
  return element(
    "table",
    { className: "group" },
    element("caption", {}, title),
    names.map((name) => line(name, compared(rows.map((row) => cellOf(row, name))))),
    line("best link", scores),
  );
}

/** `rows` are what the recipe of `groupsRecipe` gave. */
export function groupsView(rows: readonly Item[]): HTMLElement[] {
  const heading = element("h3", {}, "Groups", element("small", {}, "the most doubtful first"));
  if (rows.length === 0) return [heading, element("p", { className: "null" }, "No rows were put together.")];
  const added: string[] = Object.values(GROUP_FIELDS);
  const names = fieldsIn(rows).filter((name) => !added.includes(name));
  const groups = new Map<string, Item[]>();
  for (const row of rows) {
    const group = cellOf(row, GROUP_FIELDS.group);
    groups.set(group, [...(groups.get(group) ?? []), row]);
  }
  const views = [...groups.values()].map((group) => groupView(group, names));
  return [heading, element("div", { className: "scroll", tabIndex: 0 }, views)];
}
