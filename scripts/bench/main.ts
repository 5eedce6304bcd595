// npm run bench [-- section… --write]: prints Markdown tables. docs/performance.md describes the method, and `--write`
// puts each table there, under the comment with its section's name.
import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { algorithms } from "./algorithms.ts";
import { declaredColumns } from "./columns.ts";
import { streamedFormats } from "./formats.ts";
import { grouping } from "./grouping.ts";
import { lambda } from "./lambda.ts";
import { dedupeAtScale, lookUpGrowth, matchingAccuracy } from "./matching/main.ts";
import { printedRows } from "./measure.ts";
import { againstPeers } from "./peers.ts";
import { inRanges } from "./ranges.ts";
import { atTenTimes } from "./scale.ts";
import { againstSort, growth } from "./steps.ts";
import { upload } from "./upload.ts";
import { variants } from "./variants.ts";
import { workbooks } from "./workbooks.ts";

const SECTIONS: Record<string, () => Promise<void>> = {
  csv: () => againstPeers("csv", (process.env.BENCH_PEERS ?? "DuckDB,Polars,Miller").split(",")),
  ndjson: () => againstPeers("ndjson", ["DuckDB"]),
  variants,
  grouping,
  columns: declaredColumns,
  scale: atTenTimes,
  ranges: inRanges,
  workbooks,
  formats: streamedFormats,
  steps: againstSort,
  growth,
  algorithms,
  accuracy: matchingAccuracy,
  dedupe: dedupeAtScale,
  "look-ups": lookUpGrowth,
  lambda,
  upload,
};

/** What `files` stands for. */
const FILES = ["csv", "ndjson", "variants", "grouping", "scale", "workbooks"];

const PAGE = "docs/performance.md";

function publish(name: string, rows: readonly string[]): void {
  const table = new RegExp(`(?<=<!-- ${name} -->\n\n)(?:\\|.*\n)+`);
  writeFileSync(
    PAGE,
    readFileSync(PAGE, "utf8").replace(table, () => `${rows.join("\n")}\n`),
  );
}

const writes = process.argv.includes("--write");
const given = process.argv.slice(2).filter((name) => name !== "--write");
const named = given.flatMap((name) => (name === "files" ? FILES : name));
const wanted = named.length > 0 ? named : Object.keys(SECTIONS);
const unknown = wanted.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown !== undefined)
  throw new Error(`no section "${unknown}". The sections are ${Object.keys(SECTIONS).join(", ")}`);

console.log(
  `${availableParallelism()} cores (${cpus()[0]?.model.trim()}), ${(totalmem() / 2 ** 30).toFixed(0)} GB, Node ${process.version}`,
);
for (const name of wanted) {
  await SECTIONS[name]?.();
  const rows = printedRows.splice(0);
  if (writes) publish(name, rows);
}
