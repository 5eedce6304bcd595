// JavaScript's side of the kernel's statistics (kernels/table/observe.ts): it finds the traits of each cell that the kernel
// shows, and gives it the counter for cells with those traits.
import type { Global } from "../../../kernels/load.ts";
import { TableKernel } from "../../../kernels/table.ts";
import { type CellPattern, patternOf, StatsCollector } from "../../../schema/collector.ts";
import type { Overrides } from "../../../schema/declare.ts";
import { trimSpaces } from "../../../schema/missing.ts";
import { type CellGroup, isFilled } from "../../../schema/stats.ts";
import { edgeTraits } from "../../../schema/traits.ts";
import { provesWords } from "../../../schema/words.ts";
import { type ColumnProfile, MOST_OUTLINES, outlineOf } from "../profile.ts";

/** Each counter is an unsigned 32-bit number in the kernel's memory. */
const COUNTER_BYTES = 4;

/** The budget of callbacks for one column of a block, and the cost of each. Past it, the kernel skips text cells. */
const EFFORT = { most: 4096, aValue: 1, otherText: 64 };

const MATTERS = {
  date: "MATTERS_DATE",
  exponent: "MATTERS_EXPONENT",
  zeros: "MATTERS_ZEROS",
  all: "MATTERS_ALL",
} as const;

/** The pattern of words whose ends are like this cell's. */
function wordsLike(cell: string): CellPattern {
  const { startsFormula, isPadded } = edgeTraits(cell);
  return patternOf(`${startsFormula ? "=" : ""}words${isPadded ? " " : ""}`, undefined);
}

export class ColumnCounters {
  readonly #kernel: TableKernel;
  /** The address of the column's state in the kernel. */
  readonly #stateAt: number;
  readonly #overrides: Overrides;
  readonly #collector = new StatsCollector();
  /** The address of each group's counter. The next counter, in a group of words, counts the skipped cells. */
  readonly #counters = new Map<{ count: number }, number>();
  readonly #outlines: string[] = [];
  #effort = 0;
  #areAllDates = true;

  constructor(kernel: TableKernel, stateAt: number, overrides: Overrides) {
    this.#kernel = kernel;
    this.#stateAt = stateAt;
    this.#overrides = overrides;
  }

  counterFor(cell: string): number {
    const { calls } = this.#kernel;
    const { dateFormat, type } = this.#overrides;
    const pattern = patternOf(cell, dateFormat);
    const { traits, matters } = pattern;
    this.#noteOutline(cell);
    if (matters && matters !== "zeros") this.#enter(calls.EXACT);

    this.#areAllDates &&= !isFilled(traits) || (traits.formats !== undefined && traits.precision === undefined);
    this.#effort += (traits.numbers ?? traits.formats) ? EFFORT.aValue : EFFORT.otherText;
    const needsEveryCell = this.#areAllDates || type === "number" || type === "integer" || type === "date";
    if (this.#effort > EFFORT.most && !needsEveryCell) this.#enter(calls.SKIPS);
    return this.#counterOf(pattern, cell) + (matters ? calls[MATTERS[matters]].value : 0);
  }

  textCountersFor(cell: string): number {
    const counter = this.#counterOf(wordsLike(cell), cell);
    this.#noteOutline(cell);
    const start = trimSpaces(cell).slice(0, 2);
    const startsWords = provesWords(start) && start[0] !== this.#overrides.dateFormat?.[0];
    return counter + (startsWords ? this.#kernel.calls.STARTS_WORDS.value : 0);
  }

  /** The profile of the cells observed so far. */
  get profile(): ColumnProfile {
    const { bytes } = this.#kernel;
    const counters = [...this.#counters.values()];
    const groups = this.#collector.stats.flatMap((group, index): CellGroup[] => {
      const counter = counters[index] as number;
      const skipped = bytes.readUInt32LE(counter + COUNTER_BYTES);
      const own = { ...group, count: bytes.readUInt32LE(counter) };
      return skipped === 0 ? [own] : [own, { ...group, kind: "skipped", isWords: undefined, count: skipped }];
    });
    return { stats: groups.filter(({ count }) => count > 0), outlines: [...this.#outlines] };
  }

  #counterOf(pattern: CellPattern, cell: string): number {
    const group = this.#collector.groupFor(pattern, cell);
    if (!this.#counters.has(group)) this.#counters.set(group, this.#kernel.put(new Uint8Array(2 * COUNTER_BYTES)));
    return this.#counters.get(group) as number;
  }

  #noteOutline(cell: string): void {
    if (cell === "" || this.#outlines.length > MOST_OUTLINES) return;
    const outline = outlineOf(cell);
    if (!this.#outlines.includes(outline) && this.#outlines.push(outline) > MOST_OUTLINES)
      this.#enter(this.#kernel.calls.NO_OUTLINES);
  }

  #enter(state: Global): void {
    const { bytes } = this.#kernel;
    bytes.writeUInt32LE(bytes.readUInt32LE(this.#stateAt) | state.value, this.#stateAt);
  }
}
