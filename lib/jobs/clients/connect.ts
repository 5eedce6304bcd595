// The services, on AWS's clients.
import type { Step } from "../../steps/step.ts";
import { Bucket } from "../../storage/bucket.ts";
import { addContentMd5 } from "../../storage/checksum.ts";
import { createS3Client, PATIENCE } from "../../storage/client.ts";
import { cloudLimits } from "../limits.ts";
import type { Connection, Environment, Services } from "../services.ts";
import { Telemetry } from "../telemetry.ts";

function once<Value>(make: () => Promise<Value>): () => Promise<Value> {
  let made: Promise<Value> | undefined;
  return () => (made ??= make());
}

function cuttingOf({ SLUICE_PART_MB: given }: Environment): Services["cutting"] {
  if (!given) return cloudLimits.cutting;
  const bytes = Math.ceil(Number(given) * 1024 ** 2);
  if (!(bytes > 0 && bytes < Infinity)) throw new Error(`SLUICE_PART_MB must be a number above 0, and is ${given}`);
  return { fromBytes: bytes, partBytes: bytes };
}

/** All clients but S3's are loaded on first use, to keep cold starts short. */
export function createServices(environment: Environment, steps: readonly Step[], connection?: Connection): Services {
  const setting = (name: string): string => {
    const value = environment[name];
    if (!value) throw new Error(`the environment variable ${name} is not set`);
    return value;
  };
  const config = { ...PATIENCE, ...connection };
  const events = once(async () => (await import("./events.ts")).eventSender(config));
  const states = once(async () => (await import("./states.ts")).executionsOf(config, setting("SLUICE_STATE_MACHINE")));
  const queue = once(async () => (await import("./queue.ts")).messageRetrier(config, setting("SLUICE_QUEUE_URL")));
  const deadLetters = once(async () =>
    (await import("./queue.ts")).messageSender(config, setting("SLUICE_DEAD_LETTER_URL")),
  );
  const uploads = once(async () => (await import("./queue.ts")).messageSender(config, setting("SLUICE_QUEUE_URL")));
  const topic = once(async () => (await import("./topic.ts")).publisher(config, setting("SLUICE_NOTIFY_TOPIC")));
  const placing = { root: environment.SLUICE_PREFIX, kmsKey: environment.SLUICE_KMS_KEY };
  const bucket = new Bucket(createS3Client(connection), setting("SLUICE_BUCKET"), placing);
  // Only an existing bucket has a prefix, and only such a bucket can have Object Lock.
  if (bucket.root) addContentMd5(bucket.client);
  return {
    bucket,
    steps,
    cutting: cuttingOf(environment),
    scratch: setting("SLUICE_SCRATCH"),
    telemetry: new Telemetry(environment),
    putEvent: async (type, detail) => (await events())(type, detail),
    startExecution: async (id) => (await states()).startExecution(id),
    stopExecution: async (id, error) => (await states()).stopExecution(id, error),
    queueUpload: async (body) => (await uploads())(body),
    notify: environment.SLUICE_NOTIFY_TOPIC ? async (subject, text) => (await topic())(subject, text) : undefined,
    retryMessage: async (handle, seconds) => (await queue())(handle, seconds),
    keepDeadLetter: async (body) => (await deadLetters())(body),
  };
}
