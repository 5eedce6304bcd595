// What serverless.yml and its files say, so that the local stack repeats none of it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "yaml";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

export interface FunctionSpec {
  readonly name: string;
  readonly source: string;
  readonly timeoutSeconds: number;
}

export interface Service {
  readonly artifact: string;
  readonly functions: readonly FunctionSpec[];
  /** `POST /transform` */
  readonly routes: readonly string[];
  readonly queue: {
    readonly prefix: string;
    readonly event: string;
    readonly batchSize: number;
    readonly visibilitySeconds: number;
    readonly maxReceiveCount: number;
  };
}

interface DeclaredFunction {
  readonly handler: string;
  readonly timeout: number;
  readonly events?: { httpApi?: { method: string; path: string }; sqs?: { batchSize: number } }[];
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
  return {
    artifact: join(ROOT, config.package.artifact),
    functions: declared.map(([name, { handler, timeout }]) => ({
      name,
      source: join(ROOT, "functions", handler.replace(/\.handler$/, ".ts")),
      timeoutSeconds: timeout,
    })),
    routes: events.flatMap(({ httpApi }) => (httpApi ? [`${httpApi.method} ${httpApi.path}`] : [])),
    queue: {
      prefix: notification.Filter.S3Key.Rules[0].Value,
      event: notification.Event,
      batchSize: events.find(({ sqs }) => sqs)?.sqs?.batchSize ?? 1,
      visibilitySeconds: UploadQueue.Properties.VisibilityTimeout,
      maxReceiveCount: UploadQueue.Properties.RedrivePolicy.maxReceiveCount,
    },
  };
}
