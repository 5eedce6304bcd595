// A run's share of time and memory.
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { SluiceError } from "../values/errors.ts";
import { MB, outOfMemory, pastDeadline } from "../watch/allowance.ts";

/** Node, the code and DuckDB's library, before any data. */
const BASE_MB = 100;
const TICKS_A_CHECK = 256;
const MS_A_MEMORY_CHECK = 20;

export { defaultMemoryMb, MORE_MEMORY, pastDeadline } from "../watch/allowance.ts";

function heldBytes(): number {
  const { used_heap_size: heap, external_memory: external } = getHeapStatistics();
  return heap + external;
}

function collectGarbage(): void {
  setFlagsFromString("--expose-gc");
  (runInNewContext("gc") as () => void)();
}

export class Budget {
  readonly memoryMb: number;
  readonly deadline: number;
  /** What JavaScript may hold for this run. */
  readonly heapBytes: number;
  readonly #heldAtStart = heldBytes();
  /** Called now and then during long work in JavaScript, when no timer can fire. */
  onBusy: (() => void) | undefined;
  #ticks = 0;
  #checkedAt = 0;

  constructor(memoryMb: number, deadline = Infinity) {
    this.memoryMb = memoryMb;
    this.deadline = deadline;
    this.heapBytes = Math.min(0.7 * Math.max(memoryMb - BASE_MB, 64) * MB, 0.7 * getHeapStatistics().heap_size_limit);
  }

  /** DuckDB's limit covers only its buffers, so the rest is headroom. */
  get databaseMb(): number {
    return Math.floor(Math.max(0.55 * (this.memoryMb - BASE_MB), 64));
  }

  readonly tick = (): void => {
    if (++this.#ticks % TICKS_A_CHECK !== 0) return;
    const now = Date.now();
    if (now > this.deadline) throw pastDeadline();
    if (now - this.#checkedAt < MS_A_MEMORY_CHECK) return;
    this.#checkedAt = now;
    this.onBusy?.();
    if (heldBytes() - this.#heldAtStart <= this.heapBytes) return;
    collectGarbage();
    if (heldBytes() - this.#heldAtStart > 0.85 * this.heapBytes) throw this.outOfMemory();
  };

  outOfMemory(cause?: unknown): SluiceError {
    return outOfMemory(this.memoryMb, cause);
  }
}
