import { isNull, type Item, numberOf } from "../../lib/values/item.ts";
import { toJson } from "../../lib/values/json-write.ts";
import { element } from "./dom.ts";

const BARS = 8;

/** Numbers go into even ranges. Of other values, the commonest get a bar each. */
function barsOf(values: readonly Item[]): [label: string, count: number][] {
  const numbers = values.map((value) => numberOf(value) ?? NaN);
  const low = Math.min(...numbers);
  const high = Math.max(...numbers);
  if (high > low && Number.isFinite(high - low)) {
    const edge = (bar: number): number => Number((low + (bar * (high - low)) / BARS).toPrecision(4));
    const barOf = (number: number): number => Math.min(BARS - 1, Math.floor((BARS * (number - low)) / (high - low)));
    return Array.from({ length: BARS }, (_, bar) => [
      `${edge(bar)} to ${edge(bar + 1)}`,
      numbers.filter((number) => barOf(number) === bar).length,
    ]);
  }
  const counts = new Map<string, number>();
  for (const label of values.map((value) => toJson(value).slice(0, 40)))
    counts.set(label, (counts.get(label) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a).slice(0, BARS);
}

export function histogram(column: readonly (Item | undefined)[]): HTMLElement {
  const bars = barsOf(column.filter((value): value is Item => !isNull(value)));
  const most = Math.max(...bars.map(([, count]) => count));
  const shapes = bars.map(([label, count]) => {
    const bar = element("span", { title: `${label}: ${count}` });
    bar.style.height = `${(100 * count) / most}%`;
    return bar;
  });
  return element(
    "div",
    { className: "histogram", role: "img", ariaLabel: shapes.map(({ title }) => title).join(", ") || "no values" },
    shapes,
  );
}
