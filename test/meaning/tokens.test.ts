// What is decided from SQL's tokens: windows, trailing semicolons and unquoted dates.
import { expect, test } from "vitest";
import { Expression } from "../../lib/steps/options.ts";
import { unquotedDateIn, withoutTrailingSemicolons } from "../../lib/table/expression/tokens.ts";
import { csv, runItems } from "../support/run.ts";

test.each([
  "name like '%over-ear%'",
  "name = 'it''s f(x) over ()'",
  String.raw`name = E'\' f(x) over ()'`,
  "name = $$f(x) over ()$$ or name = $a$ $$ f(x) over () $a$",
  '"f(x) over (" > 1',
  "n -- sum(n) over ()",
  "n /* a /* nested */ sum(n) over () */ + 1",
  "over > 1 and abs(over) < 5",
  "(n) + over_18 + turnover(n) + éover(n)",
])("%s has no window", (text) => expect(new Expression(text).isRowByRow).toBe(true));

test.each([
  "sum(n) over ()",
  "lag(n)OVER(order by k)",
  "count(*) filter (where k = ')') /* don't */ over -- it's\n (partition by k)",
  "sum(n) over w",
  String.raw`name = 'a\' or rank() over () = 1`,
  `"it's" = 1 or rank() over () = 1`,
])("%s has a window", (text) => expect(new Expression(text).isRowByRow).toBe(false));

test.each([
  ["select 1", "select 1"],
  ["select 1 ; ;\n", "select 1"],
  ["select * from input; -- don't keep", "select * from input"],
  ["select 1; /* a; */ -- b\n; -- c", "select 1"],
  ["select '; -- a'", "select '; -- a'"],
  ['select 1 -- a;\n as ";";', 'select 1 -- a;\n as ";"'],
])("%j ends as %j", (query, expected) => expect(withoutTrailingSemicolons(query)).toBe(expected));

test.each([
  "2026-03-14",
  "2026-3-4",
  "2024-02-29",
  "9999-12-31",
  "2026/03/14",
  "14/03/2026",
  "03-14-2026",
  "14.03.2026",
])("%s is an unquoted date", (date) => {
  for (const text of [`d = ${date}`, `d in (${date})`, `d>${date} and k`, `${date}-d`, `d < ${date}T10:00`])
    expect(unquotedDateIn(text), text).toBe(date);
});

test.each([
  "d = '2026-03-14'",
  '"2026-03-14" > 1',
  "n -- since 2026-03-14",
  "n /* 14/03/2026 */",
  "2026 - 03 - 14",
  "2026-02-30",
  "2026-13-01",
  "2026-03-00",
  "14/14/2026",
  "2026-03-145",
  "2026-03-14.5",
  "0.2026-03-14",
  "q2026-03-14",
  "1000/10/2",
  "n * 2000/12/30",
])("%s has no unquoted date", (text) => expect(unquotedDateIn(text)).toBeUndefined());

const DAYS = csv("d,k\n2026-03-14,a\n2026-03-15,b\n");

test.each([
  ["2026-03-14", (date) => ({ filter: `d = ${date}` })],
  ["14/03/2026", (date) => ({ filter: `d = ${date}` })],
  ["2026-03-14", (date) => ({ sql: `select * from input where d = ${date}` })],
])("an unquoted %s is an error whose advice works", async (date, step) => {
  await expect(runItems([step(date)], DAYS)).rejects.toThrow(`Write it as '${date}'`);
  expect(await runItems([step(`'${date}'`)], DAYS)).toEqual([{ d: "2026-03-14", k: "a" }]);
});
