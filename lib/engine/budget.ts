// A run checks its own time and memory here. lib/watch kills a run that fails to stop itself.
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { SluiceError } from "../values/errors.ts";
import { MB, outOfMemory, pastDeadline } from "../watch/allowance.ts";

export { defaultMemoryMb, MORE_MEMORY, pastDeadline } from "../watch/allowance.ts";

/** Node, the code and DuckDB's library, before any data. */
const BASE_MB = 100;
/** The part of the base that may be loaded only once the run has begun. */
const LIBRARY_MB = 60;

/**
 * Shares of what the base leaves. DuckDB's limit is fixed, and covers only its buffers. JavaScript has what DuckDB is
 * not using of `together`, up to `heap`.
 */
const SHARE = { database: 0.55, heap: 0.7, together: 0.9 };

const TICKS_A_CHECK = 256;
const MS_A_MEMORY_CHECK = 20;

function heldBytes(): number {
  const { used_heap_size: heap, external_memory: external } = getHeapStatistics();
  return heap + external;
}

/** What is resident outside JavaScript, whether or not DuckDB counts it. */
function nativeBytes(): number {
  const { total_physical_size: heap, external_memory: external } = getHeapStatistics();
  return process.memoryUsage.rss() - heap - external;
}

function collectGarbage(): void {
  setFlagsFromString("--expose-gc");
  (runInNewContext("gc") as () => void)();
}

export class Budget {
  readonly memoryMb: number;
  readonly deadline: number;
  /** The most that JavaScript may hold for this run. */
  readonly heapBytes: number;
  readonly #usableBytes: number;
  readonly #heldAtStart = heldBytes();
  readonly #residentAtStart = process.memoryUsage.rss();
  readonly #nativeAtStart = nativeBytes();
  /** Called now and then during long work in JavaScript, when no timer can fire. */
  onBusy: (() => void) | undefined;
  #ticks = 0;
  #checkedAt = 0;

  constructor(memoryMb: number, deadline = Infinity) {
    this.memoryMb = memoryMb;
    this.deadline = deadline;
    this.#usableBytes = Math.max(memoryMb - BASE_MB, 64) * MB;
    this.heapBytes = SHARE.heap * Math.min(this.#usableBytes, getHeapStatistics().heap_size_limit);
  }

  get databaseMb(): number {
    return Math.floor(Math.max((SHARE.database * this.#usableBytes) / MB, 64));
  }

  /** What JavaScript may hold beside all that DuckDB holds now. */
  get heapBytesNow(): number {
    const database = nativeBytes() - this.#nativeAtStart - LIBRARY_MB * MB;
    const left = SHARE.together * this.#usableBytes - database;
    return Math.min(Math.max(left, this.#leastHeapBytes), this.heapBytes);
  }

  /** Whether what the run has made resident, by whatever means, is past the budget. */
  get isSpent(): boolean {
    return process.memoryUsage.rss() - this.#residentAtStart > this.#usableBytes + LIBRARY_MB * MB;
  }

  readonly tick = (): void => {
    if (++this.#ticks % TICKS_A_CHECK !== 0) return;
    const now = Date.now();
    if (now > this.deadline) throw pastDeadline();
    if (now - this.#checkedAt < MS_A_MEMORY_CHECK) return;
    this.#checkedAt = now;
    this.onBusy?.();
    const held = this.#heldBytes;
    if (held <= Math.min(this.#leastHeapBytes, this.heapBytes)) return;
    // Before collecting, as the pages that V8 frees would look like DuckDB's until they are given back.
    const allowed = this.heapBytesNow;
    if (held <= allowed) return;
    collectGarbage();
    if (this.#heldBytes > 0.85 * allowed) throw this.outOfMemory();
  };

  /** Call this before a query, so that an item step's garbage does not use DuckDB's share of the memory. */
  makeRoom(): void {
    if (this.#heldBytes > this.#leastHeapBytes) collectGarbage();
  }

  outOfMemory(cause?: unknown): SluiceError {
    return outOfMemory(this.memoryMb, cause);
  }

  get #heldBytes(): number {
    return heldBytes() - this.#heldAtStart;
  }

  get #leastHeapBytes(): number {
    return (SHARE.together - SHARE.database) * this.#usableBytes;
  }
}
