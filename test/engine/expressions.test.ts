import { describe, expect, test } from "vitest";
import { connect } from "../../lib/engine/database/duckdb.ts";
import { signatureOf } from "../../lib/table/expression/signatures.ts";
import { csv, file, runFull, runItems, runText } from "../support/run.ts";

const lines = async (expression, input) =>
  (await runText([{ map: expression }], input, "ndjson")).trimEnd().split("\n");

describe("on CSV cells", () => {
  const row = csv(
    "n,price,zip,big,day,iso,word,flag,none\n7,1.50,00501,9007199254740993,25/02/2026,2026-03-01,Tea,TRUE,\n",
  );
  test.each([
    ["0.1 + 0.2", "0.3"],
    ["n * price", "10.5"],
    ["price * 100", "150"],
    ["big + 1", "9007199254740994"],
    ["big * big", "81129638414606699710187514626049"],
    ["2000000000 + 2000000000", "4000000000"],
    ["n * 1000000000 * 1000000000 * 1000", "7000000000000000000000"],
    ["-price", "-1.5"],
    ["price - price", "0"],
    ["n / 3", "2.33333333333333"],
    ["n // 2", "3"],
    ["price // 1", "1"],
    ["n % 4", "3"],
    ["pow(n, 2)", "49"],
    ["round(price / 7, 2)", "0.21"],
    ["1e3 * n", "7000"],
    ["price || ' EUR'", '"1.50 EUR"'],
    ["concat(zip, '-', n, none)", '"00501-7"'],
    ["price::varchar", '"1.50"'],
    ["length(big)", "16"],
    ["substr(word, length(word) - 1)", '"ea"'],
    ["repeat('x', n - 5)", '"xx"'],
    ["zip = 501", "false"],
    ["zip = '00501'", "true"],
    ["n = '7'", "true"],
    ["n = '7.4'", "false"],
    ["n = 'seven'", "false"],
    ["price in (1.5, 2)", "true"],
    ["n between 1 and 7.5", "true"],
    ["n like '7%'", "true"],
    ["day < iso", "true"],
    ["day = '2026-02-25'", "true"],
    ["day = '25/02/2026'", "true"],
    ["day > '01/02/2026'", "true"],
    ["day", '"25/02/2026"'],
    ["day + n", '"2026-03-04"'],
    ["iso - day", "4"],
    ["iso + interval 90 minute", '"2026-03-01T01:30:00"'],
    ["date_trunc('month', day)", '"2026-02-01"'],
    ["regexp_extract(zip, '(0+)(.)', ['a', 'b'])", '{"a":"00","b":"5"}'],
    ["year(day)", "2026"],
    ["strftime(day, '%Y/%m')", '"2026/02"'],
    ["date_diff('day', day, date '2026-03-07')", "10"],
    ["word.upper()", '"TEA"'],
    ["WORD", '"Tea"'],
    ["flag and n > 1", "true"],
    ["flag = true", "true"],
    ["none is null", "true"],
    ["none + 1", "null"],
    ["upper(none)", "null"],
    ["none > 1", "null"],
    ["coalesce(none, zip)", '"00501"'],
    ["coalesce(none, 0) + 1", "1"],
    ["case when n > 9 then price else 'cheap' end", '"cheap"'],
    ["if(n > 1, price, 0) * 2", "3"],
    ["nullif(n, 7)", "null"],
    ["greatest(n, price, 2.25)", "7"],
    ["[n, zip, none]", '[7,"00501",null]'],
    ["[]", "[]"],
    ['{a: n, "b c": {zip: zip}}', '{"a":7,"b c":{"zip":"00501"}}'],
    ["list_contains([1, 7], n)", "true"],
    ["word in ('game over (x)', 'Tea')", "true"],
    ["[x * price for x in range(n - 4)]", "[0,1.5,3]"],
    ["string_split(zip, '5')[2]", '"01"'],
    ["null", "null"],
    ["n -- a comment", "7"],
  ])("%s is %s", async (expression, expected) => {
    expect(await lines(expression, row)).toEqual([expected]);
  });
});

describe("on JSON", () => {
  const item = file(
    "in.ndjson",
    `{"o":{"a":1,"B":{"c":"x\\"y"}},"o.a":5,"b":1,"B":2,"nums":[3,1.5,null],"mix":["a",2,{"k":null}],"at":"2026-03-01T10:00:00+02:00","s":"12",` +
      `"rows":[{"q":2,"p":0.1},{"q":3,"p":0.2,"z":null}],"long":0.12345678901234567890123,"__proto__":{"x":1},"grid":[[1,2],[3]]}\n`,
  );
  test.each([
    ["o.a", "5"],
    ["o['a']", "1"],
    ["o.b.c", '"x\\"y"'],
    ["upper(o.B.c)", '"X\\"Y"'],
    ["b * 10 + B", "12"],
    ["__proto__.x", "1"],
    ["nums[1] + nums[-2]", "4.5"],
    ["nums[9]", "null"],
    ["nums[2:]", "[1.5,null]"],
    ["list_sum(nums)", "4.5"],
    ["list_sort(nums)", "[1.5,3,null]"],
    ["list_reduce(nums[1:2], lambda a, b: a + b)", "4.5"],
    ["len(mix)", "3"],
    ["mix[2] * 2", "4"],
    ["mix[2] = '2'", "false"],
    ["mix[3]", '{"k":null}'],
    ["list_reverse(mix)", '[{"k":null},2,"a"]'],
    ["list_contains(mix, 'a')", "true"],
    ["list_sum(list_transform(rows, lambda r: r.q * r.p))", "0.8"],
    ["list_filter(rows, r -> r.q > 2)", '[{"q":3,"p":0.2,"z":null}]'],
    ["rows[1].z is null", "true"],
    ["flatten(grid)", "[1,2,3]"],
    ["grid[1][2]", "2"],
    ["hour(at)", "8"],
    ["s::integer + 1", "13"],
    ["long", "0.12345678901234567890123"],
    ["long + 1", "1.12345678901234567890123"],
    ["[long]", "[0.12345678901234567890123]"],
    ["o->'B'->>'c'", '"x\\"y"'],
    ["json_keys(o)", '["a","B"]'],
    ["o = {B: {c: 'x\"y'}, a: 1.0}", "true"],
  ])("%s is %s", async (expression, expected) => {
    expect(await lines(expression.replace("(at)", '("at")'), item)).toEqual([expected]);
  });
});

describe("aggregates and windows", () => {
  const rows = csv("k,x,d,t\na,1.50,25/02/2026,q\na,,01/03/2026,p\na,2.25,02/01/2026,q\n");
  test.each([
    ["sum(x) / count(x)", 1.875],
    ["avg(x)", 1.875],
    ["sum(x * x) + 1", 8.3125],
    ["count(distinct t)", 2],
    ["count(*) filter (where x > 2)", 1],
    ["max(d)", "01/03/2026"],
    ["last(t)", "q"],
    ["list(x)", [1.5, null, 2.25]],
    ["list(t order by d)", ["q", "q", "p"]],
    ["list(distinct t)", ["q", "p"]],
    ["list(x * 2)", [3, null, 4.5]],
    ["string_agg(x, '; ')", "1.50; 2.25"],
    ["string_agg(distinct t, '+')", "q+p"],
    ["arg_max(t, d)", "p"],
    ["median(x)", 1.875],
    ["quantile_cont(x, 0.5)", 1.875],
    ["quantile_cont(x, [0, 0.5])", [1.5, 1.875]],
    ["k || count(*)", "a3"],
  ])("%s", async (expression, expected) => {
    expect(await runItems([{ group: { by: "k", aggregate: { y: expression } } }, { map: "y" }], rows)).toEqual([
      expected,
    ]);
  });

  test.each([
    ["row_number() over ()", [1, 2, 3]],
    ["lag(value) over ()", [null, 9, 5]],
    ["lead(value, 1, 0) over ()", [5, 1, 0]],
    ["sum(value) over (rows unbounded preceding)", [9, 14, 15]],
    ["value - avg(value) over ()", [4, 0, -4]],
    ["rank() over (order by value)", [3, 2, 1]],
    ["list(value) over (partition by value > 1)", [[9, 5], [9, 5], [1]]],
  ])("%s sees the sorted order", async (expression, expected) => {
    expect(await runItems([{ sort: "-value" }, { map: expression }], [5, 1, 9])).toEqual(expected);
  });

  test("the list of aggregate functions is DuckDB's", async () => {
    const { connection, close } = await connect(undefined, 256);
    const functions = (
      await connection.runAndReadAll("select distinct function_name, function_type from duckdb_functions()")
    ).getRows();
    close();
    const isAggregateName = (name) => signatureOf({ name, operands: [] }).isAggregate === true;
    const windows =
      /^(cume_dist|dense_rank|rank_dense|fill|(first|last|nth)_value|lag|lead|ntile|percent_rank|rank|row_number)$/;
    expect(
      functions.filter(([name, type]) => type === "aggregate" && !windows.test(name) && !isAggregateName(name)),
    ).toEqual([]);
    expect(functions.filter(([name, type]) => type === "scalar" && isAggregateName(name))).toEqual([]);
  });
});

test.each([
  "1 / value",
  "1 // value",
  "1 % value",
  "ln(value)",
  "sqrt(value - 1)",
  "pow(value, -1)",
  "nullif(1 / value > 5, false)",
])("%s of 0 is null, with a warning", async (expression) => {
  const { items, report } = await runFull([{ map: expression }], [0]);
  expect(items).toEqual([null]);
  expect(report.warnings).toMatchObject([
    { code: "undefined-result", step: "step 1 (map)", message: expect.stringContaining("step 1 (map)") },
  ]);
});

test("a guarded division gives no warning", async () => {
  const { items, report } = await runFull([{ map: "case when value <> 0 then 1 / value end" }], [0, 2]);
  expect([items, report.warnings]).toEqual([[null, 0.5], []]);
});

test.each([
  ["x * 2", csv("x\n1\n2\nabout 3\n"), /step 2 \(map\): line 4: "x" is "about 3", which is not a number/],
  ["x > 1", [{ x: "5" }], /step 2 \(map\): item 0: "x" is "5", which is not a number/],
  ["x * x", csv(`x\n${"9".repeat(30)}\n`), /step 2 \(map\): Overflow/],
  ["x::integer", [{ x: "abc" }], /step 2 \(map\): Could not convert string 'abc'/],
  ["year(x)", csv("x\n02/03/2026\n"), /"02\/03\/2026" could be day or month first.*dateFormat/],
  ["o.nmae", [{ o: { name: 1 } }], /no field "nmae"; did you mean "name"/],
  ["uper(x)", [{ x: "a" }], /uper does not exist.*upper/],
  ["sum(x)", [{ x: 1 }], /group step/],
  ["(select 1)", [1], /subquery/],
  ["unnest([1, 2])", [1], /explode/],
  ["1, 2", [1], /exactly one expression/],
  ["1 from read_text('x')", [1], /exactly one expression/],
  ["1; select 2", [1], /exactly one statement/],
])("%s is a clear error", async (expression, input, message) => {
  await expect(runItems(["reverse", { map: expression }, "reverse"], input)).rejects.toThrow(message);
});

test("stray text does no harm once its row is gone", async () => {
  const input = csv("x\n1\nabout 3\n2.5\n");
  expect(await runItems([{ filter: "x <> 'about 3'" }, { filter: "x * 2 > 3" }, { map: "x + 1" }], input)).toEqual([
    3.5,
  ]);
  const anti = { join: { with: [{ x: "about 3" }], on: "x", how: "anti" } };
  expect(await runItems([anti, { filter: "x > 2" }, { map: "x * 2" }], input)).toEqual([5]);
});

test("the greatest double is not rounded, and a long recipe stays within DuckDB's depth", async () => {
  expect(await runItems([{ group: { aggregate: { m: "max(value)" } } }], [1e-30, 1.2345678901234567e20])).toEqual([
    { m: 1.2345678901234567e20 },
  ]);
  expect(await runItems([...Array(150).fill({ map: "value / 1" }), ...Array(30).fill("distinct")], [3, 3])).toEqual([
    3,
  ]);
});
