// The SQL that recipes become.
import { afterEach, describe, expect, test, vi } from "vitest";
import { Session } from "../../lib/engine/database/session.ts";
import { layOutFiles, literal, printSql } from "../../lib/table/sql/fragment.ts";
import { MARK } from "../../lib/values/wire.ts";
import { csv, runFull, runText } from "../support/run.ts";

const ROWS = csv('k,a,s,m,d\n1,2.5,x,$5,25/01/2026\n2,4,y,"$1,200",\n3,,x,N/A,01/02/2026\n');

afterEach(() => vi.restoreAllMocks());

/** The text of each query that a run stores or writes. */
async function queriesOf(steps, input = ROWS, options = {}) {
  const spies = ["store", "copy"].map((method) => vi.spyOn(Session.prototype, method));
  const { report } = await runFull(steps, input, options);
  expect(report.error?.message).toBeUndefined();
  const queries = spies.flatMap((spy) => spy.mock.calls.map(([query]) => printSql(query, layOutFiles(query)).text));
  vi.restoreAllMocks();
  return queries;
}

const nested = (wrap, start) => (depth) => {
  let expression = start;
  for (let level = 0; level < depth; level++) expression = wrap(expression, level);
  return [{ map: expression }];
};

const repeated = (step) => (count) => Array.from({ length: count }, (_, index) => step(index));

describe("SQL grows linearly", () => {
  test.each([
    ["nested conditions", nested((x, level) => `if(k = ${level + 100}, a, ${x}) + 1`, "a")],
    ["nested coalesce", nested((x) => `coalesce(${x}, a) * 1`, "m")],
    ["nested nullif", nested((x, level) => `nullif(${x}, ${level + 100})`, "a")],
    ["nested quotients", nested((x) => `a / sqrt(${x})`, "a")],
    ["nested rounding", nested((x) => `round(${x} / 1, 2)`, "a")],
    ["nested lists", nested((x) => `[${x}, a][1]`, "a")],
    ["nested records", nested((x) => `{v: ${x}}.v`, "d")],
    ["nested dates", nested((x) => `coalesce(d, ${x}) + 1`, "d")],
    ["nested lambdas", nested((x) => `list_filter(list_reverse(${x}), v -> v > 0)`, "[a, k]")],
    ["nested conjunctions", nested((x, level) => `(${x} or m > ${level})`, "k > 1")],
    ["derived fields", repeated((index) => ({ derive: { [`f${index}`]: "a * k" } }))],
    [
      "recoding and filtering",
      repeated((index) => (index % 2 ? { filter: "s <> 'q'" } : { derive: { s: "if(s = 'q', 'r', s)" } })),
    ],
    ["windows", repeated(() => ({ derive: { a: "sum(a) over (partition by s) / 2" } }))],
    ["distinct", repeated(() => ({ distinct: "k" }))],
  ])("with %s", async (_, stepsOf) => {
    const sizeAt = async (count) => Math.max(...(await queriesOf(stepsOf(count))).map(({ length }) => length));
    const [small, middle, large] = [await sizeAt(4), await sizeAt(8), await sizeAt(16)];
    // Twice as many more levels add twice as much, give or take the longer names. A square would add four times.
    expect(large - middle).toBeLessThanOrEqual(2.5 * (middle - small) + 0.1 * middle);
  });
});

test.each([
  ["filter and derive", [{ filter: "s = 'x'" }, { derive: { total: "k * a" } }, { select: ["k", "total"] }]],
  ["group and sort", [{ group: { by: "s", aggregate: { total: "sum(a)" } } }, { sort: "-total" }]],
  ["distinct and top", [{ distinct: "s" }, { top: { n: 1, by: "-a" } }, { select: "s" }]],
  ["join", [{ join: { with: "other", on: "s", how: "left" } }, { select: ["k", "city"] }]],
  ["a window after a filter", [{ filter: "d > '2026-01-01'" }, { map: "a - lag(a) over ()" }]],
])("the plan of %s", async (_, steps) => {
  const collections = { other: csv("s,city\nx,Oslo\n") };
  const query = (await queriesOf(steps, ROWS, { collections, to: "ndjson" })).at(-1);
  const readable = query.replaceAll(MARK, "<mark>").replace(/read_\w+\(\[?'[^']*'[^)]*\)/g, "<file>");
  expect(readable.replaceAll(/ (from|where|group by|order by|(left|semi) join) /g, "\n$1 ")).toMatchSnapshot();
});

test("a fragment cannot slip into a string", () => {
  expect(() => `select ${literal("x")}`).toThrow("sql`…` template");
});

test("a long IN list keeps the rows of a large file in order", async () => {
  const numbers = Array.from({ length: 400_000 }, (_, index) => index);
  const input = csv(`n,note\n${numbers.map((n) => `${n},${"x".repeat(20)}`).join("\n")}\n`);
  const kept = await runText([{ filter: "n % 100 in (2, 3, 5, 7, 11, 13, 17)" }, { map: "n" }], input, "ndjson");
  expect(kept).toBe(`${numbers.filter((n) => [2, 3, 5, 7, 11, 13, 17].includes(n % 100)).join("\n")}\n`);
});
