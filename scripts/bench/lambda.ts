// The packaged functions, cold and warm, against a bare handler and against the zip that BENCH_BASELINE names.
import { ok } from "node:assert";
import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";
import { unzipSync } from "fflate";
import { variablesFor } from "../../local/functions.ts";
import { readService } from "../../local/service.ts";
import { type Stack, startStack } from "../../local/stack.ts";
import { benchPath } from "./data.ts";
import { BARE, storeRecipe, type Workload, WORKLOADS } from "./events.ts";
import { script, table, times } from "./measure.ts";

/** A start varies more than a long job does. */
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 21);
const WARM_CALLS = 3;

/** One workload in one zip, and its times so far in milliseconds. */
interface Contender {
  readonly workload: Workload;
  readonly file: string;
  readonly cold: number[];
  readonly warm: number[];
}

function unzipped(zip: string, name: string): string {
  const folder = benchPath(name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [path, bytes] of Object.entries(unzipSync(readFileSync(zip)))) writeFileSync(join(folder, path), bytes);
  return folder;
}

async function bundleBareHandler(dir: string): Promise<void> {
  await build({
    input: "scripts/bench/bare-handler.ts",
    platform: "node",
    resolve: { mainFields: ["module", "main"] },
    external: ["@duckdb/node-bindings"],
    output: { dir, entryFileNames: "[name].mjs", codeSplitting: false, minify: true, charset: "ascii" },
  });
}

/** Undefined when that zip has no such function. */
function contenderIn(folder: string | undefined, workload: Workload): Contender | undefined {
  const file = folder && join(folder, `${workload.handler}.mjs`);
  return file && existsSync(file) ? { workload, file, cold: [], warm: [] } : undefined;
}

/** Start a process, and call it once cold and then warm. */
async function runRound({ workload, file, cold, warm }: Contender, runtime: string, stack: Stack): Promise<void> {
  const { bucket } = stack;
  const trials = await Promise.all(Array.from({ length: 1 + WARM_CALLS }, () => workload.prepare(bucket)));
  const env = {
    ...variablesFor(stack.s3Url, workload.handler),
    ...stack.environment,
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: "1769",
    // It would slow each start of Node, and Lambda does not set it.
    NODE_EXTRA_CA_CERTS: undefined,
  };
  let started = performance.now();
  const child = fork(runtime, [file], { env, execArgv: [] });
  const exited = once(child, "exit");
  const heard = async (): Promise<string> => {
    const [said] = await Promise.race([once(child, "message"), exited]);
    ok(typeof said === "string", `${file} exited`);
    return said;
  };
  await heard();
  for (const [index, { event, expected, resultKey }] of trials.entries()) {
    child.send(event as object);
    const reply = await heard();
    (index === 0 ? cold : warm).push(performance.now() - started);
    const found = resultKey ? String((await bucket.read(resultKey))?.content) : reply;
    ok(found.includes(expected), `${file} gave ${found}`);
    started = performance.now();
  }
  child.disconnect();
  await exited;
}

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] as number;
const milliseconds = (values: readonly number[]): string => `${median(values).toFixed(0)} ms`;

/** Of each round's pair, so that a slow spell counts on both sides. */
function ratio(own: readonly number[], other: readonly number[]): string {
  return times(median(own.map((ms, round) => ms / (other[round] as number))));
}

function against(own: readonly number[], other: readonly number[] | undefined): string {
  return other ? `${milliseconds(other)}, ${ratio(own, other)}` : "";
}

export async function lambda(): Promise<void> {
  execFileSync(process.execPath, ["scripts/package.ts"], { stdio: "ignore" });
  const task = unzipped(readService().artifact, "task");
  await bundleBareHandler(task);
  const { BENCH_BASELINE } = process.env;
  const baseline = BENCH_BASELINE && unzipped(BENCH_BASELINE, "baseline");
  const bare = contenderIn(task, BARE) as Contender;
  const pairs = WORKLOADS.map((each) => [contenderIn(task, each) as Contender, contenderIn(baseline, each)] as const);
  const contenders = [bare, ...pairs.flat()].filter((each) => each !== undefined);
  const runtime = script("runtime").at(-1) as string;

  const stack = await startStack({ poll: false, logLevel: "SILENT" });
  try {
    await storeRecipe(stack.bucket);
    for (let round = 0; round < ROUNDS; round++) {
      for (const contender of contenders) await runRound(contender, runtime, stack);
    }
  } finally {
    await stack.stop();
  }

  const heads = ["Function", "Cold", "Baseline, ours ÷ it", "÷ bare", "Warm", "Baseline, ours ÷ it"];
  const row = table("The functions", heads);
  row([BARE.label, milliseconds(bare.cold), "", "", milliseconds(bare.warm), ""]);
  for (const [{ workload, cold, warm }, old] of pairs) {
    const coldCells = [milliseconds(cold), against(cold, old?.cold), ratio(cold, bare.cold)];
    row([workload.label, ...coldCells, milliseconds(warm), against(warm, old?.warm)]);
  }
}
