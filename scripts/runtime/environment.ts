// One of Lambda's execution environments: its runtime API, its timeout and its memory limit.
import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { close, HOST, listen } from "../../local/loopback.ts";
import { familyMb, familyOf } from "./processes.ts";

export interface EnvironmentSpec {
  /** The runtime client's main module. */
  readonly client: string;
  /** The unzipped functions. */
  readonly task: string;
  readonly name: string;
  readonly memoryMb: number;
  readonly timeoutSeconds: number;
  readonly env: NodeJS.ProcessEnv;
}

export interface Invoked {
  /** Absent when the function failed, or Lambda ended it. */
  readonly reply?: unknown;
  readonly fault?: string;
  /** From when the function was given the event. */
  readonly seconds: number;
  readonly peakMb: number;
}

type Ending = Pick<Invoked, "reply" | "fault">;

const SAMPLE_MS = 2;
const CENSUS_MS = 100;

function awaited<Value>(): { promise: Promise<Value>; resolve: (value: Value) => void } {
  let resolve: (value: Value) => void = () => undefined;
  const promise = new Promise<Value>((given) => (resolve = given));
  return { promise, resolve };
}

export class Environment {
  readonly #spec: EnvironmentSpec;
  readonly #server = createServer((request, response) => void this.#answer(request, response));
  #runtime: ChildProcess | undefined;
  #next = awaited<ServerResponse>();
  #end: (ending: Ending) => void = () => undefined;

  constructor(spec: EnvironmentSpec) {
    this.#spec = spec;
  }

  async invoke(event: unknown): Promise<Invoked> {
    const { name, memoryMb, timeoutSeconds } = this.#spec;
    let started = performance.now();
    const ending = new Promise<Ending>((resolve) => (this.#end = resolve));
    const pid = (this.#runtime ??= await this.#start()).pid as number;
    let peakMb = 0;
    let family = familyOf(pid);
    const census = setInterval(() => (family = familyOf(pid)), CENSUS_MS);
    const sampler = setInterval(() => {
      peakMb = Math.max(peakMb, familyMb(family));
      if (peakMb > memoryMb) this.#end({ fault: "killed: out of memory" });
    }, SAMPLE_MS);
    let timer: NodeJS.Timeout | undefined;
    void this.#next.promise.then((response) => {
      this.#next = awaited();
      started = performance.now();
      timer = setTimeout(() => this.#end({ fault: "killed: timed out" }), 1000 * timeoutSeconds);
      response.writeHead(200, {
        "content-type": "application/json",
        "lambda-runtime-aws-request-id": randomUUID(),
        "lambda-runtime-deadline-ms": Date.now() + 1000 * timeoutSeconds,
        "lambda-runtime-invoked-function-arn": `arn:aws:lambda:us-east-1:000000000000:function:${name}`,
      });
      response.end(JSON.stringify(event));
    });
    const ended = await ending;
    clearInterval(census);
    clearInterval(sampler);
    clearTimeout(timer);
    if (ended.fault?.startsWith("killed")) await this.stop();
    return { ...ended, seconds: (performance.now() - started) / 1000, peakMb };
  }

  async stop(): Promise<void> {
    const runtime = this.#runtime?.removeAllListeners("exit");
    for (const pid of runtime?.pid && runtime.exitCode === null ? familyOf(runtime.pid) : []) {
      try {
        process.kill(pid, "SIGKILL");
      } catch {
        // It has gone already.
      }
    }
    this.#runtime = undefined;
    this.#next = awaited();
    await close(this.#server);
  }

  async #start(): Promise<ChildProcess> {
    const { client, task, name, memoryMb } = this.#spec;
    const env = {
      ...this.#spec.env,
      AWS_LAMBDA_RUNTIME_API: `${HOST}:${await listen(this.#server, 0)}`,
      AWS_LAMBDA_FUNCTION_NAME: name,
      AWS_LAMBDA_FUNCTION_VERSION: "$LATEST",
      AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(memoryMb),
      AWS_LAMBDA_LOG_GROUP_NAME: name,
      AWS_LAMBDA_LOG_STREAM_NAME: name,
      LAMBDA_TASK_ROOT: task,
      _HANDLER: `${name}.handler`,
    };
    const flags = ["--no-experimental-require-module", "--no-experimental-detect-module"];
    const runtime = spawn(process.execPath, [...flags, client], { cwd: task, env, stdio: ["ignore", 2, 2] });
    return runtime.on("exit", (status, signal) =>
      this.#end({ fault: `killed: the runtime exited (${signal ?? status})` }),
    );
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (request.url?.endsWith("/next")) return this.#next.resolve(response);
    const body = await text(request);
    response.writeHead(202).end("{}");
    this.#end(request.url?.endsWith("/response") ? { reply: JSON.parse(body) } : { fault: body });
  }
}
