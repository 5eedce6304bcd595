// Wide files in a small function, through the command line, where the budget is a hard limit.
// `npm run test:runtime` has the slower cases.
import { expect, test } from "vitest";
import { scratch } from "../support/cli.ts";

const line = (columns, cell) => `${Array.from({ length: columns }, (_, index) => cell(index)).join()}\n`;

function linesOf(columns) {
  return {
    header: line(columns, (index) => `c${index}`),
    twos: line(columns, () => 2),
    gappy: line(columns, (index) => (index % 2 ? "" : 1)),
    filled: line(columns, (index) => (index % 2 ? 2 : 1)),
  };
}

test.each([
  [1000, "-s 'sort: c0' --to parquet | sluice run -s 'filter: c0 > 0' --to csv", ["gappy", "twos", "twos"]],
  [2000, "-s distinct", ["twos", "gappy"]],
  [1100, "-s fill", ["twos", "twos", "filled"]],
])("%i columns in 512 MB: %s", (columns, words, rows) => {
  const lines = linesOf(columns);
  const { sh } = scratch({ "wide.csv": lines.header + lines.twos + lines.twos + lines.gappy });
  const ran = sh(`SLUICE_MEMORY_MB=512 sluice run wide.csv ${words}`);
  expect(ran.stderr).toBe("");
  expect(ran.stdout === lines.header + rows.map((name) => lines[name]).join("")).toBe(true);
});
