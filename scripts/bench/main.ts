// npm run bench [-- section…]: prints Markdown tables. docs/performance.md describes the method.
import { availableParallelism, cpus, totalmem } from "node:os";
import { algorithms } from "./algorithms.ts";
import { streamedFormats } from "./formats.ts";
import { lambda, upload } from "./lambda.ts";
import { againstPeers, atTenTimes } from "./peers.ts";
import { againstSort, growth } from "./steps.ts";

const SECTIONS: Record<string, () => Promise<void>> = {
  csv: () => againstPeers("csv", (process.env.BENCH_PEERS ?? "DuckDB,Miller,Arquero").split(",")),
  ndjson: () => againstPeers("ndjson", ["DuckDB"]),
  scale: atTenTimes,
  formats: streamedFormats,
  steps: againstSort,
  growth,
  algorithms,
  lambda,
  upload,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
const unknown = wanted.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown !== undefined)
  throw new Error(`no section "${unknown}". The sections are ${Object.keys(SECTIONS).join(", ")}`);

console.log(
  `${availableParallelism()} cores (${cpus()[0]?.model.trim()}), ${(totalmem() / 2 ** 30).toFixed(0)} GB, Node ${process.version}`,
);
for (const name of wanted) await SECTIONS[name]?.();
