// A function in watched processes, as it is deployed. Each stands for one of Lambda's environments.
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { callOf } from "../functions/call.ts";
import { defaultMemoryMb } from "../lib/watch/allowance.ts";
import { Supervisor } from "../lib/watch/supervisor.ts";
import { contextFor, type LocalFunction } from "./functions.ts";
import type { FunctionSpec } from "./service.ts";

/** Further calls wait their turn. */
const MOST_WORKERS = Math.min(Math.max(availableParallelism(), 3), 8);

export class Workers implements LocalFunction {
  readonly #spec: FunctionSpec;
  readonly #script: URL;
  readonly #env: NodeJS.ProcessEnv;
  readonly #memoryMb: number;
  readonly #all: Supervisor[] = [];
  readonly #idle: Supervisor[] = [];
  readonly #waiting: ((supervisor: Supervisor) => void)[] = [];

  constructor(spec: FunctionSpec, script: URL, env: NodeJS.ProcessEnv) {
    this.#spec = spec;
    this.#script = script;
    this.#env = env;
    this.#memoryMb = process.env.SLUICE_MEMORY_MB ? defaultMemoryMb() : spec.memoryMb;
  }

  async invoke(event: unknown): Promise<unknown> {
    const supervisor = await this.#take();
    try {
      await supervisor.ready();
      return await supervisor.serve(callOf(event, contextFor(this.#spec.name, this.#spec.timeoutSeconds)));
    } finally {
      const next = this.#waiting.shift();
      if (next) next(supervisor);
      else this.#idle.push(supervisor);
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.#all.map((supervisor) => supervisor.kill()));
  }

  #take(): Supervisor | Promise<Supervisor> {
    const idle = this.#idle.pop();
    if (idle) return idle;
    if (this.#all.length === MOST_WORKERS) return new Promise((resolve) => this.#waiting.push(resolve));
    const { name } = this.#spec;
    const env = {
      ...this.#env,
      SLUICE_MEMORY_MB: String(this.#memoryMb),
      // A worker clears whatever else it finds in its folder.
      SLUICE_SCRATCH: join(this.#env.SLUICE_SCRATCH as string, `${name}-${this.#all.length}`),
    };
    const options = { script: this.#script, words: [name], memoryMb: this.#memoryMb, env, isRepeatable: true };
    const supervisor = new Supervisor(options);
    this.#all.push(supervisor);
    return supervisor;
  }
}
