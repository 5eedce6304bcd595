// Everyday expressions give what plain DuckDB gives on typed data, from any format, or differ by a rule in the manual.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { inTempFolder } from "../../lib/engine/in-memory.ts";
import { file, runFull } from "../support/run.ts";
import { AGGREGATES, DIFFERENCES, NESTED, SCALAR, WINDOWS } from "./everyday-expressions.ts";

const TABLE = `create table typed as select id, n, x::decimal(9, 2) as x, f::double as f, big::bigint as big, s, w, p, e, b,
  d::date as d, t::timestamp as t, z::timestamptz as z, j, l::integer[] as l, ws::varchar[] as ws, r, rs from (values
  (1, 7, 1.25, 2.718, 9007199254740993, 'Anna Lee', 'tea', '  a ', 'anna1@x.example', true, '2024-02-29', '2026-03-15 10:30:45',
    '2026-03-15 23:30:00+02', '{"k":"a","v":[1,2]}', [3, 1, 2], ['b', 'a'], {k: 'p', v: 2, "inner": {day: date '2026-01-31'}}, [{q: 1}, {q: 3}]),
  (2, -2, -3.75, -0.333, 12345678901, 'bob', 'rye', 'b', 'bob@y.example', false, '2025-12-31', '2024-01-01 08:00:00',
    '2024-07-01 12:00:00Z', '{"k":"b","v":[5]}', [2, 2], ['tea'], {k: null, v: -1, "inner": {day: date '2024-05-01'}}, []),
  (3, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null),
  (4, 3, 100.01, 12.125, 1000000007, 'Émile Zola', 'tea', ' c', 'e_22@x.example', true, '2025-01-05', '2025-01-05 23:59:59',
    '2025-01-01 00:30:00-05', '{"k":"a","v":[]}', [], [], {k: 'q', v: null, "inner": {day: null}}, [{q: 2}])
  ) as given(id, n, x, f, big, s, w, p, e, b, d, t, z, j, l, ws, r, rs)`;

let instance, duck;
const inputs = {};

beforeAll(async () => {
  instance = await DuckDBInstance.create(":memory:", { threads: "1" });
  duck = await instance.connect();
  await duck.run(`set TimeZone = 'UTC'; ${TABLE}`);
  const asText = `* replace (strftime(t, '%Y-%m-%dT%H:%M:%S') as t, strftime(z, '%Y-%m-%dT%H:%M:%SZ') as z)`;
  await inTempFolder(async (folder) => {
    const queries = { parquet: "typed", ndjson: `(select ${asText} from typed)` };
    queries.csv = `(select * exclude (l, ws, r, rs) from ${queries.ndjson})`;
    for (const [format, query] of Object.entries(queries)) {
      const path = join(folder, `in.${format}`);
      await duck.run(`copy ${query} to '${path}'`);
      inputs[format] = file(`in.${format}`, readFileSync(path));
    }
  });
});

afterAll(() => {
  duck.closeSync();
  instance.closeSync();
});

/** Without what is only spelling: DuckDB's space in a time, the digits past the 13th, and the names of a row's fields. */
function plain(value) {
  if (typeof value === "number") return Number(value.toPrecision(13)) + 0;
  if (typeof value === "string")
    return value.replace(/^(\d{4}-\d\d-\d\d) (\d\d:\d\d:[\d.]+)(\+00)?$/, "$1T$2").replace(/(?<=:\d\d)Z$/, "");
  if (Array.isArray(value)) return value.map(plain);
  return value && typeof value === "object"
    ? Object.fromEntries(Object.entries(value).map(([k, v]) => [k, plain(v)]))
    : value;
}

async function byDuckDb(expression, isAggregate) {
  const query = `select to_json(${expression})::varchar from typed ${isAggregate ? "" : "order by id"}`;
  return (await duck.runAndReadAll(query)).getRows().map(([json]) => plain(JSON.parse(json ?? "null")));
}

/** Each expression's values, or its error. They are run together until one fails. */
async function bySluice(expressions, input, isAggregate) {
  const named = Object.fromEntries(expressions.map((expression, index) => [`out${index}`, expression]));
  const { items, report } = await runFull([isAggregate ? { group: { aggregate: named } } : { derive: named }], input);
  if (items) return expressions.map((_, index) => items.map((item) => plain(item[`out${index}`])));
  if (expressions.length === 1) return [report.error.message];
  const half = expressions.length >> 1;
  const first = await bySluice(expressions.slice(0, half), input, isAggregate);
  return [...first, ...(await bySluice(expressions.slice(half), input, isAggregate))];
}

test("there are over 400 expressions", () => {
  expect(new Set([...SCALAR, ...NESTED, ...AGGREGATES, ...WINDOWS]).size).toBeGreaterThan(400);
});

describe.each([
  ["scalar", SCALAR, ["parquet", "ndjson", "csv"]],
  ["list and record", NESTED, ["parquet", "ndjson"]],
  ["aggregate", AGGREGATES, ["parquet", "ndjson", "csv"]],
  ["window", WINDOWS, ["parquet", "ndjson", "csv"]],
])("%s expressions", (kind, expressions, formats) => {
  const isAggregate = kind === "aggregate";
  const expected = [];
  beforeAll(async () => {
    for (const expression of expressions) expected.push(await byDuckDb(expression, isAggregate));
  });

  test.each(formats)("are DuckDB's on %s", async (format) => {
    const found = [];
    for (let start = 0; start < expressions.length; start += 30)
      found.push(...(await bySluice(expressions.slice(start, start + 30), inputs[format], isAggregate)));
    const isSame = (index) => JSON.stringify(found[index]) === JSON.stringify(expected[index]);
    const differing = [...expressions.keys()].filter((index) => !isSame(index));
    const shown = (index) =>
      `${expressions[index]} is ${JSON.stringify(found[index])}, not ${JSON.stringify(expected[index])}`;
    expect(differing.map(shown)).toEqual([]);
  });

  test("work on a file with no rows, and on one whose columns are empty", async () => {
    const header = "id,n,x,f,big,s,w,p,e,b,d,t,z,j,l,ws,r,rs";
    for (const text of [`${header}\n`, `${header}\n1${",".repeat(17)}\n`]) {
      const found = [];
      for (let start = 0; start < expressions.length; start += 60)
        found.push(...(await bySluice(expressions.slice(start, start + 60), file("in.csv", text), isAggregate)));
      expect(
        expressions.flatMap((each, index) => (typeof found[index] === "string" ? `${each}: ${found[index]}` : [])),
      ).toEqual([]);
    }
  });
});

test("each difference is a rule in the manual", async () => {
  const manual = readFileSync("docs/recipes.md", "utf8");
  const expressions = DIFFERENCES.map(([expression]) => expression);
  const found = await bySluice(expressions, inputs.parquet, false);
  for (const [index, [expression, value, rule]] of DIFFERENCES.entries()) {
    expect([expression, found[index][0]]).toEqual([expression, value]);
    expect(await byDuckDb(expression).then(([first]) => first, String), expression).not.toEqual(value);
    expect(manual).toContain(rule);
  }
});

test.each([
  "upper(s, w)",
  "year(b)",
  "s + 1",
  "d * 2",
  "list_sum(s)",
  "l + 1",
  "r.nope",
  "n.k",
  "substr(s)",
  "sum(n, x) over ()",
  "ntile() over ()",
  "w::integer",
  "big::tinyint",
  "big * big * big",
  "strptime(s, '%Y')",
  "regexp_matches(s, '(')",
  "strftime(d, s)",
  "date_trunc('fortnight', d)",
  "t at time zone 'Mars/Olympus'",
  "lag(lag(n) over ()) over ()",
  "sum(n) over (order by s range between 1 preceding and current row)",
  "list_transform(l, 1)",
  "round(x, s)",
  "s ->> 'k'",
  "x > 'abc'",
  "n::nonsense",
])("the error of %s shows no SQL but its own", async (expression) => {
  for (const format of ["parquet", "ndjson"]) {
    const [message] = await bySluice([expression], inputs[format], false);
    expect(message).toMatch(/^step 1 \(derive\): /);
    expect(message).not.toMatch(
      /\b_\d+\b|\b(select|coalesce|CAST|lambda \w|case when|nextval|json_extract)\b|::[A-Z]|sluice[_#]|LINE \d|\uFDD0/,
    );
  }
});
