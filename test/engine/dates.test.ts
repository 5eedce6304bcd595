import { describe, expect, test } from "vitest";
import { csv, file, runFull, runItems } from "../support/run.ts";

const ROWS = csv(`from,to,at,n\n${"2026-01-31,2026-03-05,2026-03-05T10:00:00,2\n".repeat(2)}`);
const EXPECTED = [
  ['"from" + n', "2026-02-02"],
  ['"to" - "from"', 33],
  ['"from" + interval 1 month', "2026-02-28"],
  ['interval (n) week + "from"', "2026-02-14"],
  [`"from" - interval '1 year 2 days'`, "2025-01-29"],
  ['date_add("from", interval 1 day)', "2026-02-01"],
  ['"from" + interval 36 hour', "2026-02-01T12:00:00"],
  [`"from" + interval '1 day 2 hours'`, "2026-02-01T02:00:00"],
  ['"from" + interval 1 day / 2', "2026-01-31T12:00:00"],
  ['"at" + interval 1 day', "2026-03-06T10:00:00"],
  ['"at" - "to"', "10:00:00"],
  [`date_trunc('month', "to")`, "2026-03-01"],
];
const derive = { derive: Object.fromEntries(EXPECTED.map(([expression], index) => [`x${index}`, expression])) };
const saved = async (to) => file(`in.${to}`, (await runFull(["reverse"], ROWS, { to })).bytes);

describe("date arithmetic is the same wherever the dates come from", () => {
  const dayFirst = csv("from,to,at,n\n31/01/2026,05/03/2026,2026-03-05T10:00:00,2\n");
  test.each([
    ...["csv", "json", "ndjson", "xlsx", "parquet"].map((format) => [format, () => saved(format), []]),
    ["CSV after an item step", () => saved("csv"), ["flatten"]],
    ["day-first CSV after an item step", () => dayFirst, ["flatten"]],
  ])("%s", async (name, input, before) => {
    const recipe = { steps: [...before, derive], input: name.startsWith("day") ? { dateFormat: "%d/%m/%Y" } : {} };
    const [row] = await runItems(recipe, await input());
    expect(EXPECTED.map(([expression], index) => [expression, row[`x${index}`]])).toEqual(EXPECTED);
  });
});

test("a time on the last row is not cut off", async () => {
  const rows = [...Array(50).fill("2026-01-01"), "2026-01-01T09:30:00"];
  expect((await runItems([{ map: "value + interval 1 day" }], rows)).at(-1)).toBe("2026-01-02T09:30:00");
});

test("text that only looks like a day is named", async () => {
  await expect(runItems([{ map: "value + 1" }], ["2026-01-01", "2026-02-30"])).rejects.toThrow(
    /item 1: "value" is "2026-02-30", which is not a date/,
  );
});

test.each([
  ["19/05/2026", "%d/%m/%Y"],
  ["19 May 2026", "%d %b %Y"],
  ["May 19, 2026", "%b %d, %Y"],
])("JSON's %s is a date, with a cast or without", async (day, format) => {
  expect(await runItems([{ map: "value + 1" }], [day])).toEqual(["2026-05-20"]);
  expect(await runItems([{ cast: { value: { type: "date", format } } }, { map: "value + 1" }], [day])).toEqual([
    "2026-05-20",
  ]);
});
