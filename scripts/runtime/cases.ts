// Recipes that strain a limit, and how each must end.

export interface Case {
  readonly name: string;
  readonly steps: readonly unknown[];
  readonly csv: string;
  readonly memoryMb: number;
  readonly timeoutSeconds?: number;
  /** `ok`, or the report's error code. */
  readonly ends: string;
}

const numbers = (count: number): number[] => Array.from({ length: count }, (_, n) => n);

function wide(columns: number): string {
  const row = (cell: (column: number) => string): string => `${numbers(columns).map(cell).join()}\n`;
  return row((n) => `c${n}`) + row(() => "2") + row((n) => (n % 2 ? "" : "1"));
}

const ONE_ROW = "n\n1\n";
const pairs = numbers(2000).map((n) => `${`ab${n % 10}`.repeat(1000)},${"bca".repeat(1000)}\n`);

/** Cases with the same sizes share a warm function, in this order. */
export const CASES: readonly Case[] = [
  {
    name: "a gigabyte of text in one cell",
    steps: [{ derive: { size: "strlen(repeat(repeat('x', 1000), n * 1000000))" } }],
    csv: ONE_ROW,
    memoryMb: 512,
    ends: "out-of-memory",
  },
  {
    name: "an item step that holds 80 million rows",
    steps: [{ range: 80_000_000 }, { chunk: 80_000_000 }, { map: "1" }],
    csv: ONE_ROW,
    memoryMb: 512,
    ends: "out-of-memory",
  },
  {
    name: "an item step that only just fits",
    steps: [{ sql: "select range as n, md5(range::varchar) as h from range(200000)" }, "to-columns"],
    csv: ONE_ROW,
    memoryMb: 512,
    ends: "ok",
  },
  {
    name: "then a sort that spills",
    steps: [
      { sql: "select hash(range) as n, md5(range::varchar) || repeat('x', 60) as h from range(3000000)" },
      { sort: "h" },
    ],
    csv: ONE_ROW,
    memoryMb: 512,
    ends: "ok",
  },
  { name: "sort, 1,000 columns", steps: [{ sort: "c0" }], csv: wide(1000), memoryMb: 512, ends: "ok" },
  { name: "distinct, 2,000 columns", steps: ["distinct"], csv: wide(2000), memoryMb: 512, ends: "ok" },
  { name: "fill, 2,000 columns", steps: ["fill"], csv: wide(2000), memoryMb: 512, ends: "ok" },
  {
    name: "a large sql, then to-columns",
    steps: [{ sql: "select range as n, repeat(md5(range::varchar), 60) as h from range(250000)" }, "to-columns"],
    csv: ONE_ROW,
    memoryMb: 3008,
    ends: "out-of-memory",
  },
  {
    name: "levenshtein on 2,000 long pairs",
    steps: [{ derive: { distance: "levenshtein(a, b)" } }],
    csv: `a,b\n${pairs.join("")}`,
    memoryMb: 1769,
    timeoutSeconds: 15,
    ends: "deadline",
  },
];
