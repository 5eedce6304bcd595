// One worker process, and the watch that is kept on it while it serves.
import { type ChildProcess, fork } from "node:child_process";
import { ceilingMb } from "./allowance.ts";
import { startJanitor } from "./janitor.ts";
import type { Answer, Order, Word } from "./messages.ts";
import { LEAST_POLL_MS, residentMb } from "./resident.ts";

/** Past its deadline, work has this long to stop by itself, which gives a fuller report. */
const GRACE_MS = 300;
/** Memory is looked at again before it could have reached the ceiling at this rate. */
const FASTEST_MB_A_MS = 8;
const MOST_POLL_MS = 50;
/** What a worker holds outside V8's old space. */
const BASE_MB = 100;

export interface WorkerSpec {
  /** A module that calls `serve`. */
  readonly script: URL;
  readonly words: readonly string[];
  readonly memoryMb: number;
  readonly env?: NodeJS.ProcessEnv;
  /** Whether something else ends the worker if its supervisor is killed, as Lambda does. */
  readonly endsWithSupervisor?: boolean;
  readonly nodeFlags?: readonly string[];
  /** Open files past the standard three that the worker gets too. */
  readonly descriptors?: readonly number[];
}

/** Guarded work that has begun. */
export interface Section {
  readonly label: string;
  readonly began: number;
  readonly deadline: number;
  /** What the worker held as it began. */
  readonly residentMb: number;
}

export interface Death {
  readonly kind: "death";
  readonly cause: "memory" | "time" | "unknown";
  /** A signal's name or an exit status. */
  readonly how: string;
  /** The innermost guarded work at the time. */
  readonly section?: Section;
}

/** So that V8 collects its garbage before that would pass the budget, and may use all of a large one. */
function heapFlags(memoryMb: number): string[] {
  const young = memoryMb < 1024 ? ["--max-semi-space-size=8"] : [];
  return [`--max-old-space-size=${Math.floor(Math.max(memoryMb, 256) - BASE_MB)}`, ...young];
}

function stdioFor(descriptors: readonly number[]): (number | "ignore" | "ipc")[] {
  const passed = new Set([0, 1, 2, ...descriptors]);
  return [...Array.from({ length: Math.max(...passed) + 1 }, (_, fd) => (passed.has(fd) ? fd : "ignore")), "ipc"];
}

export class Child {
  /** Resolves when the worker has loaded, or has died trying. */
  readonly ready: Promise<unknown>;
  /** Resolves when it has gone and its last word has been heard, to its signal or status. */
  readonly gone: Promise<string>;
  isAlive = true;
  /** What it held when it was first given work. */
  freshMb = 0;
  readonly #process: ChildProcess;
  readonly #ceilingMb: number;
  #onGone: (() => void) | undefined;

  constructor(spec: WorkerSpec) {
    const { script, words, memoryMb, env, nodeFlags = [], descriptors = [] } = spec;
    const execArgv = [...heapFlags(memoryMb), ...nodeFlags];
    const worker = fork(script, words, { env, execArgv, stdio: stdioFor(descriptors) });
    // A worker that is busy would not notice that its supervisor had been killed.
    const dismiss = spec.endsWithSupervisor
      ? undefined
      : startJanitor('read -r _ || kill -9 "$0"', [String(worker.pid)]);
    const exited = new Promise<string>((resolve) => {
      worker.once("exit", (status, signal) => resolve(signal ?? `status ${status}`));
      worker.on("error", (error) => worker.pid === undefined && resolve(error.message));
    }).finally(() => {
      this.isAlive = false;
      dismiss?.();
    });
    const silent = new Promise((resolve) => (worker.connected ? worker.once("disconnect", resolve) : resolve(true)));
    this.gone = silent.then(() => exited);
    this.ready = Promise.race([new Promise((resolve) => worker.once("message", resolve)), this.gone]);
    void this.gone.then(() => this.#onGone?.());
    this.#process = worker;
    this.#ceilingMb = ceilingMb(memoryMb);
  }

  get residentMb(): number {
    return this.isAlive ? residentMb(this.#process.pid as number) : 0;
  }

  async serve(order: Order): Promise<Answer | Death> {
    this.#hold(true);
    await this.ready;
    this.freshMb ||= this.residentMb;
    const sections: Section[] = [];
    let cause: Death["cause"] = "unknown";
    let lastMb = 0;
    let timer: NodeJS.Timeout | undefined;

    const look = (): void => {
      lastMb = this.residentMb || lastMb;
      const section = sections.at(-1);
      const isLate = section !== undefined && Date.now() > Math.max(section.deadline, section.began) + GRACE_MS;
      if (lastMb > this.#ceilingMb) cause = "memory";
      else if (isLate) cause = "time";
      if (cause !== "unknown") return void this.#process.kill("SIGKILL");
      const safeMs = (this.#ceilingMb - lastMb) / FASTEST_MB_A_MS;
      timer = setTimeout(look, Math.min(Math.max(safeMs, LEAST_POLL_MS), MOST_POLL_MS));
    };

    const answer = await new Promise<Answer | undefined>((resolve) => {
      this.#process.on("message", (word: Word) => {
        if (word.kind === "begin") sections.push({ ...word, began: Date.now(), deadline: word.deadline ?? Infinity });
        else if (word.kind === "end") sections.pop();
        else if (word.kind !== "ready") resolve(word);
      });
      this.#onGone = () => resolve(undefined);
      if (!this.isAlive) resolve(undefined);
      // A worker that has died is noticed above.
      this.#process.send(order, () => undefined);
      timer = setTimeout(look, LEAST_POLL_MS);
    });
    clearTimeout(timer);
    this.#process.removeAllListeners("message");
    if (cause !== "unknown" || answer === undefined) await this.gone;
    if (answer) {
      this.#hold(false);
      return answer;
    }

    const how = await this.gone;
    // V8 aborts when its heap is full, or when a list outgrows what it can index.
    const isHeapFull = /^SIG(ABRT|TRAP|ILL)$/.test(how) && lastMb > this.#ceilingMb / 3;
    return { kind: "death", cause: isHeapFull ? "memory" : cause, how, section: sections.at(-1) };
  }

  /** Let the worker finish what it is writing and exit. */
  async release(): Promise<void> {
    this.#hold(true);
    if (this.#process.connected) this.#process.disconnect();
    await this.gone;
  }

  async kill(): Promise<void> {
    this.#hold(true);
    this.#process.kill("SIGKILL");
    await this.gone;
  }

  /** An idle worker does not keep this process alive. */
  #hold(isNeeded: boolean): void {
    const change = isNeeded ? "ref" : "unref";
    this.#process[change]();
    this.#process.channel?.[change]();
  }
}
