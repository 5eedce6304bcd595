import { spawn } from "node:child_process";
import { closeSync, existsSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "rolldown";
import { benchPath } from "./data.ts";

export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);
const POLL_MS = 10;

export interface Measured {
  readonly seconds: number;
  /** The peak resident size; NaN where there is no /proc. */
  readonly megabytes: number;
}

export interface Command {
  readonly argv: readonly string[];
  /** A file for its standard output. */
  readonly stdout?: string;
  /** The file that it writes. One from an earlier round is removed first, so that freeing it is not timed. */
  readonly result?: string;
  readonly env?: Readonly<Record<string, string>>;
  /** The status that it must end with, if not 0. */
  readonly status?: number;
}

function statusOf(pid: number | string | undefined, field: string): number {
  try {
    return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
  } catch {
    return NaN;
  }
}

/** Gives a function for the peak so far, in MB, of a process and its children together. A watched run works in a child. */
function peakWatcher(pid: number | undefined): () => number {
  const peaks = new Map([[String(pid), NaN]]);
  const seen = new Set(peaks.keys());
  return () => {
    const ids = existsSync("/proc") ? readdirSync("/proc").filter((id) => /^\d+$/.test(id) && !seen.has(id)) : [];
    for (const id of ids) {
      seen.add(id);
      if (statusOf(id, "PPid") === pid) peaks.set(id, 0);
    }
    for (const [id, peak] of peaks) peaks.set(id, statusOf(id, "VmHWM") / 1024 || peak);
    return [...peaks.values()].reduce((sum, peak) => sum + peak);
  };
}

/** One whole process, from its start to its exit. */
export function timeProcess({ argv: [program = "", ...args], stdout, env, ...wanted }: Command): Promise<Measured> {
  if (wanted.result !== undefined) rmSync(wanted.result, { force: true });
  const output = stdout === undefined ? "ignore" : openSync(stdout, "w");
  const started = performance.now();
  const child = spawn(program, args, { stdio: ["ignore", output, "pipe"], env: { ...process.env, ...env } });
  let megabytes = NaN;
  let errors = "";
  const peak = peakWatcher(child.pid);
  const poll = setInterval(() => (megabytes = peak()), POLL_MS);
  child.stderr?.on("data", (chunk) => (errors += chunk));
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => {
      clearInterval(poll);
      if (output !== "ignore") closeSync(output);
      if (status === (wanted.status ?? 0)) resolve({ seconds: (performance.now() - started) / 1000, megabytes });
      else
        reject(
          new Error(
            `${basename(program)} ${args.join(" ").slice(0, 200)} ended with ${status}: ${errors.slice(0, 500)}`,
          ),
        );
    });
  });
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Run the contenders in turn, round after round, so that a slow spell hits them alike. Gives median time and top memory. */
export async function inTurn(contenders: readonly (() => Promise<Measured>)[], rounds = ROUNDS): Promise<Measured[]> {
  const runs = contenders.map((): Measured[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) runs[index]?.push(await contender());
  }
  return runs.map((each) => ({
    seconds: median(each.map((run) => run.seconds)),
    megabytes: Math.max(...each.map((run) => run.megabytes)),
  }));
}

/** Time a piece of work in this process. */
export async function timeCall(work: () => unknown): Promise<Measured> {
  const started = performance.now();
  await work();
  return { seconds: (performance.now() - started) / 1000, megabytes: NaN };
}

let recipes = 0;

/** The built command line on a recipe. */
export function sluice(
  steps: readonly unknown[],
  input: string | undefined,
  output: string,
  env?: Command["env"],
): Command {
  const recipe = benchPath(`recipe-${recipes++}.json`);
  writeFileSync(recipe, JSON.stringify({ steps, seed: 1 }));
  const argv = [process.execPath, "dist/cli/main.js", "run", recipe, ...(input ? [input] : []), "-o", output];
  return { argv, result: output, env };
}

for (const name of ["peer-arquero", "peer-duckdb", "peer-exceljs", "peer-polars", "runtime"]) {
  const external = (path: string): boolean => !path.endsWith(".ts");
  await build({ input: `scripts/bench/${name}.ts`, external, output: { file: benchPath(`${name}.mjs`) } });
}

/** One of those scripts as plain JavaScript, so that it does not pay for stripping types. */
export const script = (name: string): string[] => [process.execPath, benchPath(`${name}.mjs`)];

export const shown = ({ seconds, megabytes }: Measured): string =>
  `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
export const times = (ratio: number): string => `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;

/** The rows of every table that has been printed. */
export const printedRows: string[] = [];

/** Print the head of a Markdown table, and give a function that prints a row. */
export function table(title: string, heads: readonly string[]): (cells: readonly string[]) => void {
  const row = (cells: readonly string[]): void => {
    printedRows.push(`| ${cells.join(" | ")} |`);
    console.log(printedRows.at(-1));
  };
  console.log(`\n## ${title}\n`);
  row(heads);
  row(heads.map(() => "---"));
  return row;
}
