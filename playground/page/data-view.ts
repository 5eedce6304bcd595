// Items as a table or a tree.
import { isList, isNull, isRecord, type Item, type ItemRecord, numeralOf, textOf } from "../../lib/values/item.ts";
import { toJson } from "../../lib/values/json-write.ts";
import { entriesOf, fieldsOf } from "../../lib/values/record.ts";
import { element } from "./dom.ts";
import { histogram } from "./histogram.ts";

const MOST = { columns: 100, branches: 200, openLevels: 3 };

/** What the `tree` step makes. */
function isNode(item: Item | undefined): item is ItemRecord & { name: Item; children: Item[] } {
  return isRecord(item) && fieldsOf(item).join() === "name,children" && isList(item.children);
}

export const shown = (value: Item): string => textOf(value) ?? toJson(value);
const partsOf = (value: Item): [string, Item][] =>
  isList(value) ? value.map((each, index) => [`${index}`, each]) : isRecord(value) ? entriesOf(value) : [];

/** A branch is filled when it is first opened, so a big value costs nothing until then. */
function branch(label: string, children: () => HTMLElement[], open: boolean): HTMLElement {
  const list = element("ul", { className: "tree" });
  const grow = (): void =>
    void (list.hasChildNodes() || list.append(...children().map((child) => element("li", {}, child))));
  if (open) grow();
  return element("details", { open, ontoggle: grow }, element("summary", {}, label), list);
}

function some<Each>(all: readonly Each[], view: (each: Each) => HTMLElement): HTMLElement[] {
  const rest = all.length - MOST.branches;
  return [
    ...all.slice(0, MOST.branches).map(view),
    ...(rest > 0 ? [element("span", { className: "null" }, `and ${rest} more`)] : []),
  ];
}

function valueView(value: Item, prefix = "", depth = 0): HTMLElement {
  if (isNode(value)) {
    const name = prefix + shown(value.name);
    return value.children.length === 0
      ? element("span", {}, name)
      : branch(name, () => some(value.children, (child) => valueView(child, "", depth + 1)), depth < MOST.openLevels);
  }
  const parts = partsOf(value);
  const text = shown(value);
  const isBrief = text.length <= 48 && parts.every(([, part]) => partsOf(part).length === 0);
  if (parts.length === 0 || isBrief) return element("span", { className: value === null ? "null" : "" }, prefix + text);
  return branch(
    `${prefix}${text.slice(0, 40)}…`,
    () => some(parts, ([name, part]) => valueView(part, `${name}: `, depth + 1)),
    false,
  );
}

export function fieldsIn(items: readonly Item[]): string[] {
  return [...new Set(items.flatMap((item) => (isRecord(item) ? fieldsOf(item) : ["value"])))];
}

export function dataView(items: readonly Item[]): HTMLElement {
  if (items.length === 0) return element("p", { className: "null" }, "No rows.");
  if (items.every(isNode))
    return element(
      "ul",
      { className: "tree" },
      items.map((item) => element("li", {}, valueView(item))),
    );
  const names = fieldsIn(items);
  const columns = names.slice(0, MOST.columns).map((name) => {
    const values = items.map((item) =>
      isRecord(item) ? (Object.hasOwn(item, name) ? item[name] : undefined) : name === "value" ? item : undefined,
    );
    return {
      name,
      values,
      className: values.every((value) => isNull(value) || numeralOf(value) !== undefined) ? "number" : "",
    };
  });
  const heads = columns.map(({ name, values, className }) =>
    element("th", { className, scope: "col" }, name, histogram(values)),
  );
  const more = names.length > MOST.columns && element("th", {}, `and ${names.length - MOST.columns} more`);
  const rows = items.map((_, row) =>
    element(
      "tr",
      {},
      columns.map(({ values: { [row]: value }, className }) =>
        element("td", { className }, value !== undefined && valueView(value)),
      ),
    ),
  );
  return element("table", {}, element("thead", {}, element("tr", {}, heads, more)), element("tbody", {}, rows));
}
