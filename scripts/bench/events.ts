// A small piece of work for each function, and what its reply must hold.
import { randomUUID } from "node:crypto";
import type { Bucket } from "../../lib/storage/bucket.ts";
import { inboxKey, jobFolder, outboxFolder, recipeKey, workKey } from "../../lib/storage/keys.ts";

export const STEPS = [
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

export interface Trial {
  readonly event: unknown;
  /** Text that the reply holds, or the result if one is stored. */
  readonly expected: string;
  readonly resultKey?: string;
}

export interface Workload {
  readonly label: string;
  readonly handler: string;
  prepare(bucket: Bucket): Promise<Trial>;
}

function write(bucket: Bucket, key: string, value: unknown): Promise<string> {
  return bucket.write(key, JSON.stringify(value), "application/json");
}

export async function storeRecipe(bucket: Bucket): Promise<void> {
  await write(bucket, recipeKey("bench"), { steps: STEPS });
}

async function upload(bucket: Bucket): Promise<Trial> {
  const key = inboxKey("bench", `${randomUUID()}.json`);
  const object = { key, eTag: await write(bucket, key, ROWS), sequencer: "1" };
  const record = { eventName: "ObjectCreated:Put", s3: { bucket: { name: bucket.name }, object } };
  const message = { messageId: "1", body: JSON.stringify({ Records: [record] }), attributes: {} };
  return { event: { Records: [message] }, expected: "revenue", resultKey: `${outboxFolder(key)}result.json` };
}

async function fileOfJob(bucket: Bucket): Promise<Trial> {
  const id = randomUUID();
  const key = "data/bench.json";
  const recipe = Buffer.from(JSON.stringify({ steps: STEPS })).toString("base64");
  const job = { version: 1, id, trigger: "job", source: key, mode: "each", recipe, startedAt: new Date() };
  await write(bucket, workKey(id, "job.json"), job);
  const file = { index: 0, key, path: "bench.json", etag: await write(bucket, key, ROWS) };
  const resultKey = `${jobFolder(id)}files/bench.json/result.json`;
  return { event: { task: "runFile", id, file }, expected: "revenue", resultKey };
}

const always = (event: unknown, expected: string) => async (): Promise<Trial> => ({ event, expected });

const TRANSFORM = { routeKey: "POST /transform", body: JSON.stringify({ recipe: { steps: STEPS }, data: ROWS }) };
const POLL = { routeKey: "GET /outbox/{name}/{path+}", pathParameters: { name: "bench", path: "absent.csv" } };

export const WORKLOADS: readonly Workload[] = [
  { label: "`http`, `POST /transform`", handler: "http", prepare: always(TRANSFORM, "revenue") },
  { label: "`http`, `GET /outbox`", handler: "http", prepare: always(POLL, "no report") },
  { label: "`upload`", handler: "upload", prepare: upload },
  { label: "`batch`", handler: "batch", prepare: fileOfJob },
  { label: "`schedule`", handler: "schedule", prepare: always({}, "started") },
  { label: "`sweep`", handler: "sweep", prepare: always({ Records: [] }, "batchItemFailures") },
];

export const BARE: Workload = { label: "Bare handler", handler: "bare-handler", prepare: always({}, "S3 1") };
