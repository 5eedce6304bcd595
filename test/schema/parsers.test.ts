// One parser a type: every way to ask for a date or a number takes the same cells, and gives the same value.
import { describe, expect, test } from "vitest";
import { csv, runFull } from "../support/run.ts";

const fileOf = (cells) => csv(`id|x\n${cells.map((cell, id) => `${id}|${cell}`).join("\n")}\n`);

/** Each cell's value, or null where its row is rejected. */
async function valuesBy({ steps, ...recipe }, cells) {
  const input = { delimiter: "|", skip: 0, totals: "keep", ...recipe.input };
  const { report, items } = await runFull({ ...recipe, input, steps }, fileOf(cells));
  expect(report.error).toBeUndefined();
  return cells.map((_, id) => items.find((item) => item.id === id)?.x ?? null);
}

describe.each([
  ["%d/%m/%Y", { "1/2/2026": "2026-02-01T00:00:00", "1/2/26": null, "31/02/2026": null, "01/02/0000": null }],
  ["%d/%m/%y", { "1/2/26": "2026-02-01T00:00:00", "1/2/69": "1969-02-01T00:00:00", "1/2/6": null, "1/2/2026": null }],
  ["%d%m%Y", { 15032026: "2026-03-15T00:00:00", 1112026: null, 150320261: null }],
  ["%Y%m%d%H%M", { 202601110905: "2026-01-11T09:05:00", 20260111905: null }],
  ["%d%b%Y", { "1JAN2026": "2026-01-01T00:00:00", "1January2026": null }],
  ["%a %d %B %Y", { "mon  5 MARCH 2026": "2026-03-05T00:00:00", "5 March 2026": null }],
  ["%d.%m.%Y %I:%M %p", { "1.2.2026 12:5 am": "2026-02-01T00:05:00", "1.2.2026 13:05 PM": null }],
  ["%d/%m/%Y %H:%M:%S.%f", { "03/04/2026 10:00:00.123": "2026-04-03T10:00:00.123", "03/04/2026 10:00:60.1": null }],
  ["%d/%m/%Y %H:%M%z", { "03/04/2026 10:00+0230": "2026-04-03T07:30:00", "03/04/2026 10:00": null }],
  ["%Y/%j", { "2024/366": "2024-12-31T00:00:00", "2026/60": "2026-03-01T00:00:00", "2026/366": null }],
  ["FY%Y-%m", { "FY2026-3": "2026-03-01T00:00:00", "FY2026-13": null, "fy2026-3": null }],
])("the date format %s", (format, expected) => {
  const shown = { derive: { x: "x::timestamp" } };
  test.each([
    ["columns", { columns: { id: "integer", x: { type: "date", format } }, steps: [shown] }],
    ["input and columns", { input: { dateFormat: format }, columns: { id: "integer", x: "date" }, steps: [shown] }],
    ["cast", { steps: [{ cast: { x: { type: "date", format } } }, shown] }],
    ["try_strptime", { steps: [{ derive: { x: `try_strptime(x, '${format}')` } }, shown] }],
  ])("reads the same through %s", async (_, recipe) => {
    expect(await valuesBy(recipe, Object.keys(expected))).toEqual(Object.values(expected));
  });

  test("reads the same through input.dateFormat, in SQL and past an item step", async () => {
    const dates = Object.entries(expected).filter(([, value]) => value !== null);
    for (const steps of [[shown], ["reverse", { chunk: 1 }, "flat", shown]]) {
      const cells = dates.map(([cell]) => cell);
      expect(await valuesBy({ input: { dateFormat: format }, steps }, cells)).toEqual(dates.map(([, value]) => value));
    }
  });
});

describe.each([
  [
    ".",
    { "1,234.5": 1234.5, "7 000": 7000, "1'000": 1000, "007": 7, "(4.5)": -4.5, "9%": 0.09, "1e3": 1000, "1,5": null },
  ],
  [
    ",",
    { "1.234,5": 1234.5, "7 000": 7000, "1.234.567": 1234567, "5,5 €": 5.5, "4,5-": -4.5, "1.5": null, "5 kg": null },
  ],
])("the decimal mark %s", (decimal, expected) => {
  test.each([
    ["columns", { columns: { id: "integer", x: { type: "number", decimal } }, steps: [] }],
    ["cast", { input: { decimal }, steps: [{ cast: { x: "number" } }] }],
  ])("reads the same through %s", async (_, recipe) => {
    expect(await valuesBy(recipe, Object.keys(expected))).toEqual(Object.values(expected));
  });
});

test("strptime names the cell that does not fit", async () => {
  const { report } = await runFull([{ map: "strptime(x, '%d/%m/%Y')" }], csv("k,x\na,1/2/2026\nb,1/2/26\n"));
  expect(report.error).toMatchObject({ code: "wrong-type", field: "x", line: 3 });
});
