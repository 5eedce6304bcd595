// One logical table gives one answer, or one error, in every format and with or without an item step on the way.
import fc from "fast-check";
import { expect, test } from "vitest";
import { settingsFrom } from "../support/property.ts";
import { csv, file, runFull } from "../support/run.ts";

const settings = settingsFrom(10);

/** Each column's values as JSON has them. A stray or a marker is rarer than the values that it stands among. */
const often = (values, rare) =>
  fc.oneof(
    { weight: 5, arbitrary: fc.constantFrom(...values) },
    { weight: 1, arbitrary: fc.constantFrom(null, ...rare) },
  );

const COLUMNS = {
  k: fc.constantFrom("a", "b", "c"),
  n: often([9, 100, 25, -3, 2.5], ["#N/A", "NULL", "-"]),
  m: often(["$950.00", "$1,200.00", "$80.00", "($45.00)"], ["n/a"]),
  p: often(["9%", "100%", "12.5%"], []),
  d: often(["25/12/2019", "14/03/2024", "02/06/2025", "03/04/2026"], ["N/A"]),
  t: often(
    ["2026-03-15T10:30:00+02:00", "2026-03-15T09:30:00Z", "2026-03-15T08:30:00Z", "2026-03-14T23:00:00-05:00"],
    ["None"],
  ),
  blank: fc.constant(null),
};

/** No rows, or several; and at most one stray, in a column that has more values than strays whatever else is missing. */
const tables = fc
  .tuple(
    fc.oneof(
      { weight: 1, arbitrary: fc.constant([]) },
      { weight: 9, arbitrary: fc.array(fc.record(COLUMNS, { noNullPrototype: true }), { minLength: 5, maxLength: 8 }) },
    ),
    fc.constantFrom(undefined, undefined, "n", "m", "d"),
    fc.nat(),
  )
  .map(([rows, field, at]) =>
    rows.map((row, id) => ({ id, ...row, ...(field && id === at % rows.length && { [field]: "pending" }) })),
  );

/** These keep every field. */
const ROW_STEPS = [
  { filter: "n > 5" },
  { filter: "m >= 80" },
  { filter: "p < 0.5" },
  { filter: "d >= '2024-01-01'" },
  { filter: "t between '2026-03-15 08:00:00' and '2026-03-15T11:00:00+02:00'" },
  { filter: "t = '2026-03-15T08:30:00Z'" },
  { filter: "n is distinct from 'pending' and m is distinct from 'pending' and d is distinct from 'pending'" },
  { filter: "n is not null and blank is null" },
  { filter: "n = 2.50 or m = 80" },
  { filter: "blank > 1 or k <> 'a'" },
  { sort: "n" },
  { sort: ["-m", "p"] },
  { sort: "-d" },
  { sort: "t" },
  { top: { n: 4, by: "-m" } },
  { distinct: "t" },
  { distinct: ["d", "k"] },
  { validate: { rules: { recent: "d >= '2020-01-01'", cheap: "m < 1000" } } },
  { fill: { fields: ["n", "d"], method: "down" } },
  { fill: { fields: "n", value: 0 } },
  { derive: { n: "coalesce(n, blank, 7)" } },
  { derive: { d: "coalesce(d, date '2026-01-01')" } },
  { cast: { m: "number", t: "date" } },
  { concat: [{ id: 99, k: "a", n: 1, m: "$1.00", p: "1%", d: "2021-05-05", t: "2026-01-01T00:00:00Z", blank: null }] },
  { join: { with: [{ t: "2026-03-15T08:30:00Z" }, { t: "2026-03-15T04:00:00Z" }], on: "t", how: "semi" } },
];

/** These give computed values alone, so that no answer holds a cell's own spelling. */
const LAST_STEPS = [
  { map: "id" },
  { map: "[id, n * 2, m + 1, p * 100]" },
  { map: "[year(d), d + 1, blank + 1]" },
  { map: "strftime(t at time zone 'Asia/Tokyo', '%d %H:%M')" },
  { map: "[rank() over (order by m), count(*) over (partition by t)]" },
  { map: "greatest(n, m, 10) + 0" },
  { group: { by: "k", aggregate: { low: "min(n) + 0", high: "max(m)", filled: "count(d)", span: "max(d) - min(d)" } } },
  {
    group: {
      aggregate: { sum: "sum(m)", mean: "round(avg(n), 2)", last: "epoch(max(t))", times: "count(distinct t)" },
    },
  },
];

const cell = (value) => (value === null ? "" : /,/.test(value) ? `"${value}"` : value);

async function inEveryFormat(rows) {
  const names = ["id", ...Object.keys(COLUMNS)];
  const text = csv(
    [names, ...rows.map((row) => names.map((name) => cell(row[name])))].map((line) => `${line}\n`).join(""),
  );
  const saved = async (to) => file(`in.${to}`, (await runFull([], rows.length > 0 ? rows : text, { to })).bytes);
  return {
    csv: text,
    json: file("in.json", JSON.stringify(rows)),
    ndjson: file("in.ndjson", rows.map((row) => `${JSON.stringify(row)}\n`).join("")),
    xlsx: await saved("xlsx"),
    parquet: await saved("parquet"),
  };
}

/** The answer; or the kind of error, and the value that it names. */
async function outcome(steps, input) {
  const { items, report } = await runFull(steps, input);
  if (report.error) return { error: report.error.code, namesStray: report.error.message.includes("pending") };
  return { items, rejected: report.rows.rejected };
}

test("every route gives one answer or one error", async () => {
  const seen = { answers: 0, errors: 0 };
  const recipes = fc.tuple(
    fc.array(fc.constantFrom(...ROW_STEPS), { minLength: 1, maxLength: 3 }),
    fc.constantFrom(...LAST_STEPS),
  );
  const property = fc.asyncProperty(tables, recipes, fc.nat(), async (rows, [first, last], at) => {
    const steps = [...first, last];
    const withItemStep = steps.toSpliced(at % steps.length, 0, "flatten");
    const outcomes = {};
    for (const [format, input] of Object.entries(await inEveryFormat(rows))) {
      outcomes[format] = await outcome(steps, input);
      outcomes[`${format} and an item step`] = await outcome(withItemStep, input);
    }
    expect(outcomes).toEqual(Object.fromEntries(Object.keys(outcomes).map((route) => [route, outcomes.csv])));
    if (rows.length === 0) expect(outcomes.csv.error).toBeUndefined();
    seen[outcomes.csv.error ? "errors" : "answers"]++;
  });
  await fc.assert(property, { ...settings(12), endOnFailure: true });
  expect(seen.answers).toBeGreaterThan(seen.errors);
}, 1_200_000);
