// A wide table takes other paths: its columns are surveyed in bulk, its parts are stored, and a query's spellings come
// from lists. Its last columns must come out as they do from a table of those alone.
import { expect, test } from "vitest";
import { csv, runFull } from "../support/run.ts";

const KINDS = [
  ["1.50", "2.0", "1.5"],
  ["10.10", "", "7.00"],
  ["A1", "B2", "3c"],
  ["1", "N/A", "x"],
  ["25/12/2024", "1 Jan 2024", ""],
  ["$5", "N/A", "$1,200"],
  ["13/01/2024", "02/03/2024", ""],
  ["", "red", "blue"],
];

const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const ALL = upTo(26 * KINDS.length);
const LAST = ALL.slice(-KINDS.length);

function tableOf(columns, shift) {
  const cells = (row) => columns.map((column) => `"${KINDS[column % KINDS.length][(row + shift) % 3]}"`);
  const lines = [
    ["k", ...columns.map((column) => `c${column}`)],
    ...upTo(3).map((row) => [row + 2 * shift, ...cells(row)]),
  ];
  return csv(lines.join("\n").replaceAll('""', ""));
}

/** What a result says of the last columns, in a record's fields or in a row of its own. */
function aboutLast(items) {
  const isOther = (name) => /^c\d+$/.test(name) && !LAST.includes(Number(name.slice(1)));
  const rows = items.filter(({ field }) => !isOther(field));
  return JSON.stringify(rows, (name, value) => (isOther(name) ? undefined : value));
}

test.each([
  { sql: "select * from input where k <> 1 union all select * from input order by k desc" },
  { merge: { with: "other.csv", by: "k" } },
  { fill: { value: 0 } },
  { union: { with: "other.csv" } },
  { diff: { with: "other.csv", by: "k", cells: true } },
])("%j", async (step) => {
  const run = async (columns) => {
    const options = { to: "ndjson", collections: { "other.csv": tableOf(columns, 1) } };
    const { report, text } = await runFull([step], tableOf(columns, 0), options);
    expect(report.error).toBeUndefined();
    // Numbers are compared as they are spelled.
    const spelled = (_, value, { source }) => (typeof value === "number" ? source : value);
    return aboutLast(
      text
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line, spelled)),
    );
  };
  const narrow = await run(LAST);
  expect(narrow).toContain("c207");
  expect(await run(ALL)).toBe(narrow);
});
