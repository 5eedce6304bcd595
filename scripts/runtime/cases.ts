// Recipes that strain a limit, and how each must end.

export interface Case {
  readonly name: string;
  readonly steps: readonly unknown[];
  readonly csv: string;
  readonly other?: string;
  readonly memoryMb: number;
  readonly timeoutSeconds?: number;
  /** It is an upload unless this is set. */
  readonly isRequest?: boolean;
  /** `ok`, or the report's error code. */
  readonly ends: string;
}

const numbers = (count: number): number[] => Array.from({ length: count }, (_, n) => n);

/** Integers, words, decimals, dates and text that needs a survey, by turns. A seventh of the cells are empty. */
function wide(columns: number, shift = 0): string {
  const cell = (row: number, column: number): string | number | undefined => {
    if (column === 0) return row + shift;
    if ((row + column) % 7 === 0) return "";
    const kinds = [
      row + shift,
      `w${"abc"[row]}`,
      `${row}.${column % 9}0`,
      `2024-01-0${row + 1}`,
      ["A1", "N/A", "7 b"][row],
    ];
    return kinds[column % kinds.length];
  };
  const line = (text: (column: number) => unknown): string => `${numbers(columns).map(text).join()}\n`;
  return [line((column) => `c${column}`), ...numbers(3).map((row) => line((column) => cell(row, column)))].join("");
}

/** The second collection of the cases that have one. */
export const OTHER = "other.csv";

function wideCase(columns: number, step: string, options: object = {}): Case {
  const name = `${[step, ...Object.keys(options)].join(" ")}, ${columns.toLocaleString("en-US")} columns`;
  return { name, steps: [{ [step]: options }], csv: wide(columns), other: wide(columns, 1), memoryMb: 512, ends: "ok" };
}

const ONE_ROW = "n\n1\n";
const GIGABYTE = [{ derive: { size: "strlen(repeat(repeat('x', 1000), n * 1000000))" } }];
const LEVENSHTEIN = [{ derive: { distance: "levenshtein(a, b)" } }];

function longPairs(count: number): string {
  const lines = numbers(count).map((n) => `${`ab${n % 10}`.repeat(1000)},${"bca".repeat(1000)}\n`);
  return `a,b\n${lines.join("")}`;
}

/** Cases of one function with the same sizes share it warm, in this order. */
export const CASES: readonly Case[] = [
  { name: "a gigabyte of text in one cell", steps: GIGABYTE, csv: ONE_ROW, memoryMb: 512, ends: "out-of-memory" },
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
    steps: [{ sql: "select range as n, md5(range::varchar) as h from range(4000000)" }, { sort: "h" }],
    csv: ONE_ROW,
    memoryMb: 512,
    ends: "ok",
  },
  wideCase(2000, "sort", { by: "c0" }),
  ...["distinct", "fill", "profile"].map((step) => wideCase(2000, step)),
  wideCase(2000, "unpivot", { keep: "c0" }),
  wideCase(2000, "sql", { query: "select * from input" }),
  wideCase(2000, "join", { with: OTHER, on: "c0" }),
  wideCase(2000, "merge", { with: OTHER, by: "c0" }),
  ...["concat", "union", "except"].map((step) => wideCase(2000, step, { with: OTHER })),
  wideCase(2000, "fill", { value: 0 }),
  wideCase(1000, "diff", { with: OTHER, by: "c0" }),
  wideCase(1000, "diff", { with: OTHER, by: "c0", cells: true }),
  {
    name: "a large sql, then to-columns",
    steps: [{ sql: "select range as n, repeat(md5(range::varchar), 60) as h from range(250000)" }, "to-columns"],
    csv: ONE_ROW,
    memoryMb: 3008,
    ends: "out-of-memory",
  },
  {
    name: "levenshtein on 2,000 long pairs",
    steps: LEVENSHTEIN,
    csv: longPairs(2000),
    memoryMb: 1769,
    timeoutSeconds: 8,
    ends: "deadline",
  },
  {
    name: "a request for that gigabyte",
    steps: GIGABYTE,
    csv: ONE_ROW,
    memoryMb: 512,
    isRequest: true,
    ends: "out-of-memory",
  },
  {
    name: "a request for levenshtein on 700 pairs",
    steps: LEVENSHTEIN,
    csv: longPairs(700),
    memoryMb: 1769,
    timeoutSeconds: 6,
    isRequest: true,
    ends: "deadline",
  },
];
