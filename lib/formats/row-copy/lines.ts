// One task of row copying, on any thread. Its picks are sorted by row, so each block that has one is read once.
import { type TableKernel, threadKernel } from "../../kernels/table.ts";
import { withFile } from "../text/file.ts";
import { type Job, tickForBytes } from "../threads/job.ts";
import { type ReadPicks, readPicks, type PickRange } from "./picks.ts";
import { failTask, TaskOutput, type Starts } from "./relay.ts";
import { isWrittenWith, loadBlock, loadWholeRows, type RowBlocks, widthOf } from "./row-blocks.ts";
import type { Task } from "./tasks.ts";

export type LinePart =
  /** From one column to another, each quoted where it needs to be. */
  | { readonly kind: "cells"; readonly first: number; readonly last: number }
  /** The pick's next text. */
  | { readonly kind: "text" }
  | { readonly kind: "literal"; readonly text: string }
  /** Takes back the last byte. */
  | { readonly kind: "backspace" };

export interface CopyPlan {
  readonly source: RowBlocks;
  readonly picksPath: string;
  /** The delimiter stands between cells, and is one byte. */
  readonly line: { readonly parts: readonly LinePart[]; readonly delimiter: string };
  /** The lines are added to this file. */
  readonly path: string;
}

const WRITE_BYTES = 1 << 20;

function numbersOfPart(part: LinePart, { calls }: TableKernel): number[][] {
  if (part.kind === "cells") return [[calls.CELLS.value, part.first, part.last]];
  if (part.kind === "literal") return Array.from(Buffer.from(part.text), (byte) => [calls.BYTE.value, byte, 0]);
  return [[(part.kind === "text" ? calls.NEXT_TEXT : calls.BACKSPACE).value, 0, 0]];
}

/** A buffer for lines in the kernel's memory. */
class Area {
  readonly start: number;
  readonly limit: number;
  end: number;

  constructor(kernel: TableKernel, size: number) {
    this.start = this.end = kernel.take(size);
    this.limit = this.start + size;
  }

  get size(): number {
    return this.limit - this.start;
  }

  get length(): number {
    return this.end - this.start;
  }
}

class LineMaker {
  readonly #kernel = threadKernel();
  readonly #plan: CopyPlan;
  readonly #picksFile: number;
  readonly #output: TaskOutput;
  readonly #tick: () => void;

  constructor(plan: CopyPlan, picksFile: number, output: TaskOutput, tick: () => void) {
    this.#plan = plan;
    this.#picksFile = picksFile;
    this.#output = output;
    this.#tick = tick;
  }

  /** The lines are made in the order that is wanted, so they are written whenever their room is full. */
  writeByRow({ picks, linesBytes }: Task): void {
    const kernel = this.#kernel;
    kernel.reset();
    const { sorted } = this.#sort(readPicks(kernel, this.#picksFile, picks));
    const last = this.#makeLines(sorted, 0, new Area(kernel, linesBytes), (full) => {
      if (full.length === 0) return new Area(kernel, 2 * full.size);
      this.#write(full);
      return full;
    });
    this.#output.endsAfter(last.length);
    this.#write(last);
  }

  /** All the lines of a window of picks are made before any is written. A window whose lines do not fit is halved. */
  writeInOrder({ picks, linesBytes }: Task): void {
    const { to } = picks[0] as PickRange;
    let { from, count: left } = picks[0] as PickRange;
    for (let most = left; left > 0;) {
      const kernel = this.#kernel;
      kernel.reset();
      const window = readPicks(kernel, this.#picksFile, [{ from, to, count: Math.min(most, left) }]);
      const { sorted, spare: spans } = this.#sort(window);
      const lines = new Area(kernel, linesBytes);
      if (this.#makeLines(sorted, spans, lines, () => undefined)) {
        from += window.bytes;
        left -= window.count;
        if (left === 0) this.#output.endsAfter(lines.length);
        this.#gather(spans, window.count, Math.min(WRITE_BYTES, lines.length));
      } else if (window.count === 1) linesBytes *= 2;
      else most = Math.ceil(window.count / 2);
    }
  }

  /** Put a block into the grid, and say how its lines are made. */
  #load(index: number): void {
    const kernel = this.#kernel;
    const { source, line } = this.#plan;
    const isAsInput = isWrittenWith(source, line.delimiter);
    const isWholeRow = (part: LinePart): boolean =>
      part.kind !== "cells" || (part.first === 0 && part.last === widthOf(source) - 1);
    const areRowsWhole = isAsInput && source.blocks[index]?.isVerbatim === true && line.parts.every(isWholeRow);
    (areRowsWhole ? loadWholeRows : loadBlock)(source, index);
    const parts = line.parts.map((part) => (areRowsWhole && part.kind === "cells" ? { ...part, last: 0 } : part));
    const numbers = parts.flatMap((part) => numbersOfPart(part, kernel));
    const partsAt = kernel.put(new Uint8Array(Uint32Array.from(numbers.flat()).buffer));
    kernel.calls.setLine(partsAt, numbers.length, line.delimiter.charCodeAt(0), isAsInput);
  }

  /** Sorts the picks by row. `spare` is a free area of the same size as the picks. */
  #sort(picks: ReadPicks): { sorted: ReadPicks; spare: number } {
    const { calls } = this.#kernel;
    const other = this.#kernel.take(picks.count * calls.PICK_BYTES.value);
    const at = calls.sortPicks(picks.at, other);
    return { sorted: { ...picks, at }, spare: at === other ? picks.at : other };
  }

  /**
   * When the area is full, `whenFull` returns the area to continue in, or undefined to give up. Returns the last area.
   */
  #makeLines<Next extends Area | undefined>(
    picks: ReadPicks,
    spans: number,
    first: Area,
    whenFull: (area: Area) => Next,
  ): Area | Next {
    const kernel = this.#kernel;
    const { calls } = kernel;
    const { source } = this.#plan;
    const picksEnd = picks.at + picks.count * calls.PICK_BYTES.value;
    let pick = picks.at;
    let area = first;
    let endRow = 0;
    const hasPickInBlock = (): boolean => pick < picksEnd && kernel.bytes.readUInt32LE(pick) < endRow;
    for (const [index, { from, to, rows }] of source.blocks.entries()) {
      endRow += rows;
      if (!hasPickInBlock()) continue;
      const free = kernel.take(0);
      kernel.keeping(() => this.#load(index));
      if (calls.rows.value !== rows) throw new Error("the input changed while it was being read");
      tickForBytes(this.#tick, to - from);
      for (;;) {
        pick = calls.makeLines(pick, picksEnd, endRow - rows, spans, area.end, area.limit);
        area.end = calls.linesEnd.value;
        if (!hasPickInBlock()) break;
        const next = whenFull(area);
        if (next === undefined) return next;
        area = next;
      }
      // A larger area lies after the block's own memory.
      if (area.start < free) kernel.reset(free);
    }
    if (pick < picksEnd) throw new Error("a row was picked that the input does not have");
    return area;
  }

  #gather(spans: number, count: number, size: number): void {
    const kernel = this.#kernel;
    let area = new Area(kernel, size);
    for (let done = 0; done < count;) {
      done = kernel.calls.gather(spans, done, count, area.start, area.limit);
      area.end = kernel.calls.linesEnd.value;
      if (area.length === 0) area = new Area(kernel, 2 * area.size);
      else this.#write(area);
    }
  }

  /** Write the area's lines to the result, and empty it. */
  #write(area: Area): void {
    this.#output.write(this.#kernel.bytes.subarray(area.start, area.end));
    area.end = area.start;
  }
}

export const COPY_ROWS: Job<CopyPlan & { readonly starts: Starts }, Task & { readonly index: number }, true> = {
  name: "copy-rows",
  run(plan, task, tick = () => undefined) {
    try {
      withFile(plan.picksPath, "r", (picksFile) =>
        withFile(plan.path, "r+", (file) => {
          const maker = new LineMaker(plan, picksFile, new TaskOutput(file, plan.starts, task.index), tick);
          if (task.isByRow) maker.writeByRow(task);
          else maker.writeInOrder(task);
        }),
      );
      return true;
    } catch (error) {
      failTask(plan.starts, task.index);
      throw error;
    }
  },
};
