// Threads write one file together. A task's bytes start where those of the task before it end, so each publishes that
// offset as soon as it knows its own length. Tasks are claimed in order, so the one that is waited for is under way.
import { writeAt } from "../text/blocks.ts";
import { PATIENCE_MS } from "../threads/job.ts";

/** Where each task starts, and then where the last ends. It can be sent to another thread. */
export type Starts = BigInt64Array;

const UNKNOWN = -1n;
const FAILED = -2n;

export function newStarts(tasks: number, first: number): Starts {
  const starts = new BigInt64Array(new SharedArrayBuffer(8 * (tasks + 1))).fill(UNKNOWN);
  starts[0] = BigInt(first);
  return starts;
}

/** Let the tasks that wait for this one fail too. The main thread then does them all again, in order. */
export function failTask(starts: Starts, index: number): void {
  Atomics.compareExchange(starts, index + 1, UNKNOWN, FAILED);
  Atomics.notify(starts, index + 1);
}

/** Writes one task's bytes to the shared file. A task that is retried writes the same bytes at the same offset. */
export class TaskOutput {
  readonly #file: number;
  readonly #starts: Starts;
  readonly #index: number;
  #written = 0;

  constructor(file: number, starts: Starts, index: number) {
    this.#file = file;
    this.#starts = starts;
    this.#index = index;
  }

  /** Declare that exactly this many bytes remain to be written, which lets the next task start writing. */
  endsAfter(bytes: number): void {
    Atomics.store(this.#starts, this.#index + 1, BigInt(this.#position() + bytes));
    Atomics.notify(this.#starts, this.#index + 1);
  }

  write(bytes: Buffer): void {
    writeAt(this.#file, bytes, this.#position());
    this.#written += bytes.length;
  }

  #position(): number {
    Atomics.wait(this.#starts, this.#index, UNKNOWN, PATIENCE_MS);
    const start = Atomics.load(this.#starts, this.#index);
    if (start < 0n) throw new Error("the lines before these were not made");
    return Number(start) + this.#written;
  }
}
