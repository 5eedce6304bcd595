// What serverless.yml and its files say, so that the local stack repeats none of it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "yaml";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** All that the local stack reads, so that the installed package can carry them. */
export const SERVICE_FILES = ["serverless.yml", "aws/storage.yml", "aws/sweep.yml", "aws/batch.asl.yml"];

export interface FunctionSpec {
  readonly name: string;
  readonly source: string;
  readonly timeoutSeconds: number;
  readonly memoryMb: number;
}

export interface QueueSpec {
  readonly batchSize: number;
  readonly visibilitySeconds: number;
  readonly maxReceiveCount: number;
}

export interface Service {
  readonly artifact: string;
  readonly functions: readonly FunctionSpec[];
  /** `POST /transform` */
  readonly routes: readonly string[];
  readonly notification: { readonly prefix: string; readonly event: string };
  readonly queues: Readonly<Record<"uploads" | "sweep", QueueSpec>>;
  /** The statuses of an execution that go to the sweep queue. */
  readonly sweptStatuses: readonly string[];
}

interface DeclaredFunction {
  readonly handler: string;
  readonly timeout: number;
  /** A number, or a parameter. */
  readonly memorySize: number | string;
  readonly events?: { httpApi?: { method: string; path: string } }[];
}

export function readYaml(path: string): ReturnType<typeof parse> {
  return parse(readFileSync(join(ROOT, path), "utf8"));
}

export function readService(): Service {
  const config = readYaml("serverless.yml");
  const declared = Object.entries<DeclaredFunction>(config.functions);
  const events = declared.flatMap(([, { events = [] }]) => events);
  const { Bucket, UploadQueue } = readYaml("aws/storage.yml").Resources;
  const [notification] = Bucket.Properties.NotificationConfiguration.QueueConfigurations;
  const { SweepQueue, EndedJobRule } = readYaml("aws/sweep.yml").Resources;
  const queueOf = (consumer: string, { Properties }: ReturnType<typeof parse>): QueueSpec => ({
    batchSize: config.functions[consumer].events[0].sqs.batchSize,
    visibilitySeconds: Properties.VisibilityTimeout,
    maxReceiveCount: Properties.RedrivePolicy.maxReceiveCount,
  });
  return {
    artifact: join(ROOT, config.package.artifact),
    functions: declared.map(([name, { handler, timeout, memorySize }]) => ({
      name,
      source: join(ROOT, "functions", handler.replace(/\.handler$/, ".ts")),
      timeoutSeconds: timeout,
      memoryMb:
        typeof memorySize === "number" ? memorySize : config.params.default[memorySize.slice("${param:".length, -1)],
    })),
    routes: events.flatMap(({ httpApi }) => (httpApi ? [`${httpApi.method} ${httpApi.path}`] : [])),
    notification: { prefix: notification.Filter.S3Key.Rules[0].Value, event: notification.Event },
    queues: { uploads: queueOf("upload", UploadQueue), sweep: queueOf("sweep", SweepQueue) },
    sweptStatuses: EndedJobRule.Properties.EventPattern.detail.status,
  };
}
