// The whole stack on 127.0.0.1, with its objects in memory.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CreateBucketCommand } from "@aws-sdk/client-s3";
import { SendMessageCommand, SQSClient } from "@aws-sdk/client-sqs";
import type { RunEvent } from "../lib/jobs/run/event.ts";
import { createServices } from "../lib/jobs/clients/connect.ts";
import type { Environment, Services } from "../lib/jobs/services.ts";
import { Bucket } from "../lib/storage/bucket.ts";
import { createS3Client } from "../lib/storage/client.ts";
import { steps as configuredSteps } from "../sluice.config.ts";
import { type AwsServerOptions, createAwsServer, type Operation } from "./aws-server.ts";
import { type Ending, Executions, STATE_MACHINE_ARN } from "./executions.ts";
import { connectionFor, inThisProcess, type LocalFunction, runsRecipes, variablesFor } from "./functions.ts";
import { createGateway } from "./gateway.ts";
import { close, HOST, listen, originsOf } from "./loopback.ts";
import type { Pages } from "./pages.ts";
import { createQueues, poll, type QueueUrls } from "./queue.ts";
import { type FunctionSpec, readService } from "./service.ts";
import { Workers } from "./workers.ts";

const BUCKET = "sluice-local";
const POLLERS = 2;

export interface StackOptions {
  /** Both are free ports when left out. */
  readonly port?: number;
  readonly s3Port?: number;
  /** Served at `/` of the API. */
  readonly pages?: Pages;
  readonly logLevel?: "INFO" | "WARN" | "ERROR" | "SILENT";
  /** Gets what would go to EventBridge. */
  readonly onEvent?: (event: RunEvent) => void;
  /** The module in which recipes run under hard limits. Without one they run in this process, which starts faster. */
  readonly worker?: URL;
  /** In place of what serverless.yml says of every function. */
  readonly sizes?: Partial<Pick<FunctionSpec, "memoryMb" | "timeoutSeconds">>;
  /** In place of those in sluice.config.ts, when there is no `worker`. */
  readonly steps?: Services["steps"];
  /** False leaves the uploads' messages in the queue. */
  readonly poll?: boolean;
  /** In place of the state machine's waits between retries. */
  readonly retryMs?: number;
  /** In place of the state machine's timeout. */
  readonly jobSeconds?: number;
  /** The folder of the bucket that the stack uses, as with the parameter of that name. */
  readonly prefix?: string;
  /** The ARN of a topic at the local endpoint, as with the parameter of that name. */
  readonly notify?: string;
  /** In place of `SLUICE_PART_MB`. */
  readonly partMb?: number;
  readonly intercept?: AwsServerOptions["intercept"];
}

export interface Stack {
  readonly apiUrl: string;
  /** Also the endpoint of SQS, Step Functions and EventBridge. */
  readonly s3Url: string;
  readonly bucket: Bucket;
  /** The functions' variables. */
  readonly environment: Environment;
  readonly executions: Executions;
  readonly sqs: SQSClient;
  readonly queueUrls: QueueUrls;
  /** Call a function by its name in serverless.yml. */
  invoke<Reply>(name: string, event: unknown): Promise<Reply>;
  /** Fire the schedule function, and give the ids of the jobs that were due. */
  tick(time?: Date): Promise<string[]>;
  stop(): Promise<void>;
}

export async function startStack(options: StackOptions = {}): Promise<Stack> {
  process.env.AWS_EC2_METADATA_DISABLED = "true";
  const service = readService();
  const { functions, routes, queues } = service;
  const stopping = new AbortController();
  const invokers = new Map<string, LocalFunction>();
  const running = new Set<Promise<unknown>>();
  const invoke = async <Reply>(name: string, event: unknown): Promise<Reply> => {
    const call = invokers.get(name)?.invoke(event) ?? Promise.reject(new Error("the stack is not running"));
    running.add(call);
    return (await call.finally(() => running.delete(call))) as Reply;
  };

  const onEnd = async (detail: Ending): Promise<void> => {
    if (stopping.signal.aborted || !service.sweptStatuses.includes(detail.status)) return;
    const event = { source: "aws.states", "detail-type": "Step Functions Execution Status Change", detail };
    await sqs.send(new SendMessageCommand({ QueueUrl: queueUrls.sweep, MessageBody: JSON.stringify(event) }));
  };
  const executions: Executions = new Executions({
    host: () => ({ bucket: machineBucket, invoke: (task) => invoke("batch", task), retryMs: options.retryMs }),
    onEnd,
    timeoutSeconds: options.jobSeconds,
  });
  const putEvents: Operation = ({ Entries }: { Entries: { Detail: string }[] }) => {
    for (const { Detail } of Entries) options.onEvent?.(JSON.parse(Detail));
    return { FailedEntryCount: 0, Entries: Entries.map(() => ({})) };
  };
  const operations = new Map([
    ["AWSStepFunctions.StartExecution", executions.start],
    ["AWSStepFunctions.StopExecution", executions.stop],
    ["AWSEvents.PutEvents", putEvents],
  ]);

  const gateway = createGateway(routes, (event) => invoke("http", event), options.pages);
  const port = await listen(gateway, options.port ?? 0);
  const aws = await createAwsServer({ operations, pageOrigins: () => originsOf(port), intercept: options.intercept });
  const s3Port = await listen(aws.server, options.s3Port ?? 0).catch(async (error: unknown) => {
    await close(gateway);
    throw error;
  });
  const s3Url = `http://${HOST}:${s3Port}`;

  const bucket = new Bucket(createS3Client(connectionFor(s3Url, "local")), BUCKET, { root: options.prefix });
  const machineBucket = new Bucket(createS3Client(connectionFor(s3Url, "stateMachine")), BUCKET);
  const sqs = new SQSClient({ ...connectionFor(s3Url, "local"), useQueueUrlAsEndpoint: false });
  await bucket.client.send(new CreateBucketCommand({ Bucket: BUCKET }));
  const queueUrls = await createQueues(sqs, bucket, service);

  const environment = {
    SLUICE_BUCKET: BUCKET,
    SLUICE_SCRATCH: mkdtempSync(join(tmpdir(), "sluice-local-")),
    SLUICE_PREFIX: options.prefix,
    SLUICE_QUEUE_URL: queueUrls.uploads,
    SLUICE_DEAD_LETTER_URL: queueUrls.deadLetters,
    SLUICE_STATE_MACHINE: STATE_MACHINE_ARN,
    SLUICE_PART_MB: options.partMb?.toString() ?? process.env.SLUICE_PART_MB,
    SLUICE_NOTIFY_TOPIC: options.notify,
    POWERTOOLS_LOG_LEVEL: options.logLevel ?? "ERROR",
  };
  const load = async (spec: FunctionSpec): Promise<LocalFunction> => {
    const { worker, steps = configuredSteps } = options;
    if (worker && runsRecipes(spec.name)) {
      return new Workers(spec, worker, { ...variablesFor(s3Url, spec.name), ...environment });
    }
    return inThisProcess(spec, createServices(environment, steps, connectionFor(s3Url, spec.name)));
  };
  for (const spec of functions) invokers.set(spec.name, await load({ ...spec, ...options.sizes }));

  const pollFor = (consumer: string, queue: keyof typeof queues): Promise<void> =>
    poll({
      sqs,
      queueUrl: queueUrls[queue],
      batchSize: queues[queue].batchSize,
      invoke: (event) => invoke(consumer, event),
      signal: stopping.signal,
    });
  const uploadPollers = options.poll === false ? 0 : POLLERS;
  const pollers = [
    pollFor("sweep", "sweep"),
    ...Array.from({ length: uploadPollers }, () => pollFor("upload", "uploads")),
  ];

  return {
    apiUrl: `http://${HOST}:${port}`,
    s3Url,
    bucket,
    environment,
    executions,
    sqs,
    queueUrls,
    invoke,
    async tick(time = new Date()) {
      const event = { source: "aws.events", "detail-type": "Scheduled Event", time: time.toISOString(), detail: {} };
      return (await invoke<{ started: string[] }>("schedule", event)).started;
    },
    async stop() {
      stopping.abort();
      executions.abortAll();
      const stopped = [...invokers.values()].map((each) => each.stop());
      invokers.clear();
      await Promise.allSettled([...stopped, ...pollers, ...running]);
      await Promise.all([close(gateway), aws.release(), close(aws.server)]);
      rmSync(environment.SLUICE_SCRATCH, { recursive: true, force: true });
    },
  };
}
