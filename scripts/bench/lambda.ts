// The functions: cold start, a warm request, and an upload from end to end. All on the local stack.
import { deepStrictEqual, strictEqual } from "node:assert";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { buildSync } from "esbuild";
import { unzipSync } from "fflate";
import { recipeKey, workKey } from "../../lib/storage/keys.ts";
import { download, upload as store } from "../../lib/storage/transfer.ts";
import { bundledWorker } from "../../local/bundled-worker.ts";
import { readService } from "../../local/service.ts";
import { type Stack, startStack } from "../../local/stack.ts";
import { benchPath, orders } from "./data.ts";
import { inTurn, type Measured, shown, sluice, table, timeCall, timeProcess, times } from "./measure.ts";

const STEPS = [
  { filter: "status = 'paid'" },
  { group: { by: "city", aggregate: { revenue: "sum(qty * price)" } } },
  { sort: ["-revenue", "city"] },
];
const ROWS = Array.from({ length: 100 }, (_, id) => ({
  id,
  city: `City ${id % 7}`,
  status: id % 3 ? "paid" : "new",
  qty: id % 5,
  price: id / 4,
}));
const REQUEST = { routeKey: "POST /transform", body: JSON.stringify({ recipe: { steps: STEPS }, data: ROWS }) };

/** Loads a handler, calls it once and fails unless the reply matches. */
const RUNTIME = `const [, file, event, expected] = process.argv;
const reply = await (await import(file)).handler(JSON.parse(event), { awsRequestId: "1", getRemainingTimeInMillis: () => 60000 });
process.exit(JSON.stringify(reply).includes(expected) ? 0 : 1);`;

const milliseconds = ({ seconds }: Measured): string => `${(1000 * seconds).toFixed(0)} ms`;
const write = (stack: Stack, key: string, value: unknown): Promise<string> =>
  stack.bucket.write(key, JSON.stringify(value), "application/json");

function unzippedFunctions(): string {
  execFileSync(process.execPath, ["scripts/package.ts"], { stdio: "ignore" });
  const folder = benchPath("task");
  mkdirSync(folder, { recursive: true });
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(readService().artifact))))
    writeFileSync(join(folder, name), bytes);
  const banner = { js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);' };
  const bundling = {
    bundle: true,
    minify: true,
    mainFields: ["module", "main"],
    external: ["@duckdb/node-bindings"],
    banner,
  };
  buildSync({
    ...bundling,
    entryPoints: ["scripts/bench/bare-handler.ts"],
    outfile: join(folder, "bare.mjs"),
    format: "esm",
    platform: "node",
  });
  return folder;
}

async function coldStarts(stack: Stack): Promise<void> {
  const folder = unzippedFunctions();
  const env = {
    ...stack.environment,
    AWS_ENDPOINT_URL: stack.s3Url,
    AWS_REGION: "us-east-1",
    AWS_ACCESS_KEY_ID: "local",
    AWS_SECRET_ACCESS_KEY: "local",
  };
  const start = (name: string, event: unknown, expected: string): Promise<Measured> =>
    timeProcess({
      argv: [
        process.execPath,
        "--input-type=module",
        "-e",
        RUNTIME,
        join(folder, `${name}.mjs`),
        JSON.stringify(event),
        expected,
      ],
      env,
    });
  const recipe = Buffer.from(JSON.stringify({ steps: STEPS })).toString("base64");
  await write(stack, recipeKey("bench"), { steps: STEPS });
  let runs = 0;
  const contenders = {
    bare: () => start("bare", {}, "S3 1"),
    http: () => start("http", REQUEST, "revenue"),
    upload: async () => {
      const key = `inbox/bench/${runs++}.json`;
      const s3 = {
        bucket: { name: stack.bucket.name },
        object: { key, eTag: await write(stack, key, ROWS), sequencer: "1" },
      };
      const body = JSON.stringify({ Records: [{ eventName: "ObjectCreated:Put", s3 }] });
      return start("upload", { Records: [{ messageId: "1", body, attributes: {} }] }, '"batchItemFailures":[]');
    },
    batch: async () => {
      const id = `bench-${runs++}`;
      const key = "data/bench.json";
      await write(stack, workKey(id, "job.json"), {
        version: 1,
        id,
        trigger: "job",
        source: key,
        mode: "each",
        recipe,
        startedAt: new Date(),
      });
      return start(
        "batch",
        { task: "runFile", id, file: { index: 0, key, path: "bench.json", etag: await write(stack, key, ROWS) } },
        "{",
      );
    },
    schedule: () => start("schedule", {}, "started"),
  };
  const [bare, ...others] = (await inTurn(Object.values(contenders), 9)) as [Measured, ...Measured[]];
  const row = table("Cold start, to the end of the first invocation", ["Function", "Time", "Bare handler", "Ratio"]);
  others.forEach((own, index) =>
    row([
      Object.keys(contenders)[index + 1] as string,
      milliseconds(own),
      milliseconds(bare),
      times(own.seconds / bare.seconds),
    ]),
  );
}

async function warmRequest(stack: Stack): Promise<void> {
  const ours = async (): Promise<unknown> =>
    JSON.parse((await stack.invoke<{ body: string }>("http", REQUEST)).body).result;
  const plain = async (): Promise<unknown> => {
    writeFileSync(benchPath("rows.json"), JSON.stringify(JSON.parse(REQUEST.body).data));
    const instance = await DuckDBInstance.create(":memory:");
    const connection = await instance.connect();
    const query = `select city, sum(qty * price) as revenue from '${benchPath("rows.json")}' where status = 'paid' group by city order by 2 desc, 1`;
    const rows = (await connection.runAndReadAll(query)).getRowObjectsJson();
    connection.closeSync();
    instance.closeSync();
    return rows;
  };
  deepStrictEqual(await ours(), await plain());
  const [own, other] = (await inTurn([() => timeCall(ours), () => timeCall(plain)], 51)) as [Measured, Measured];
  table("A warm request of 100 rows", ["Sluice", "A new instance and the query", "Ratio"])([
    milliseconds(own),
    milliseconds(other),
    times(own.seconds / other.seconds),
  ]);
}

export async function lambda(): Promise<void> {
  const stack = await startStack({ worker: await bundledWorker(), poll: false, logLevel: "SILENT" });
  try {
    await coldStarts(stack);
    await warmRequest(stack);
  } finally {
    await stack.stop();
  }
}

export async function upload(): Promise<void> {
  let finished = (): void => undefined;
  const stack = await startStack({ worker: await bundledWorker(), logLevel: "SILENT", onEvent: () => finished() });
  try {
    await write(stack, recipeKey("bench"), { steps: STEPS });
    const input = orders("csv");
    const output = benchPath("out.csv");
    const key = "inbox/bench/orders.csv";
    const throughStack = (): Promise<unknown> =>
      Promise.all([new Promise<void>((resolve) => (finished = resolve)), store(stack.bucket, input, key, "text/csv")]);
    const transfers = async (): Promise<void> => {
      await store(stack.bucket, input, "data/orders.csv", "text/csv");
      await download(stack.bucket, { key: "data/orders.csv" }, benchPath("copy.csv"));
    };
    const contenders = [
      () => timeCall(throughStack),
      () => timeProcess(sluice(STEPS, input, output)),
      () => timeCall(transfers),
    ];
    const [own, line, bare] = (await inTurn(contenders)) as [Measured, Measured, Measured];
    strictEqual(
      String((await stack.bucket.read("outbox/bench/orders.csv/result.csv"))?.content),
      readFileSync(output, "utf8"),
    );
    const row = table("From the start of a 150 MB upload to its report: filter, group and sort", [
      "Local stack",
      "Command line",
      "Bare upload and download",
      "Ratio",
    ]);
    row([
      `${own.seconds.toFixed(2)} s`,
      shown(line),
      `${bare.seconds.toFixed(2)} s`,
      times(own.seconds / (line.seconds + bare.seconds)),
    ]);
  } finally {
    await stack.stop();
  }
}
