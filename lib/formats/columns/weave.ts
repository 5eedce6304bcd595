// Writes a result whose lines are mostly the input's own cells. DuckDB gives only picks: the number of a row, and any
// texts that it computed. So the untouched cells are never laid out, carried through a sort or printed.
//
// The picks are taken a window at a time. Each block that has a row in the window is read once, its lines are made, and
// the window's lines are then written in their order. So any order needs only a window's memory.
import { statSync } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { ownKernel, type TableKernel } from "../../kernels/table.ts";
import { tickForBytes } from "../threads/pool.ts";
import { type PickFile, type PickReader, pickReader, type Window } from "./picks.ts";
import type { RowBlocks } from "./row-blocks.ts";

export type LinePart =
  /** From one column to another, each quoted where it needs to be. */
  | { readonly kind: "cells"; readonly first: number; readonly last: number }
  /** The pick's next text. */
  | { readonly kind: "text" }
  | { readonly kind: "literal"; readonly text: string }
  /** Takes back the last byte. */
  | { readonly kind: "backspace" };

export interface Weaving {
  readonly source: RowBlocks;
  readonly picks: PickFile;
  readonly parts: readonly LinePart[];
  /** Between cells; one byte. */
  readonly delimiter: string;
  /** About how many bytes of lines a window may hold. */
  readonly windowBytes: number;
  tick(): void;
}

const WRITE_BYTES = 1 << 21;
/** A window's lines may be this much longer than the average before it must be made smaller. */
const LEEWAY = 1.25;

function numbersOfPart(part: LinePart, { calls }: TableKernel): number[][] {
  if (part.kind === "cells") return [[calls.CELLS.value, part.first, part.last]];
  if (part.kind === "literal") return Array.from(Buffer.from(part.text), (byte) => [calls.BYTE.value, byte, 0]);
  return [[(part.kind === "text" ? calls.NEXT_TEXT : calls.BACKSPACE).value, 0, 0]];
}

class Weaver {
  readonly #weaving: Weaving;
  readonly #kernel = ownKernel();
  readonly #firstRows: number[] = [];
  readonly #readPicks: PickReader;
  /** How many picks a window takes, and the room for their lines. */
  #mostPicks: number;
  #linesBytes: number;

  constructor(weaving: Weaving) {
    const { source, picks, windowBytes } = weaving;
    this.#weaving = weaving;
    let rows = 0;
    let bytes = 0;
    for (const block of source.blocks) {
      this.#firstRows.push(rows);
      rows += block.rows;
      bytes += block.to - block.from;
    }
    const aPick = statSync(picks.path).size / picks.count;
    const aLine = bytes / rows + aPick;
    const held = aLine + aPick + this.#kernel.calls.PICK_BYTES.value + 4;
    this.#mostPicks = Math.min(picks.count, Math.ceil(windowBytes / held));
    this.#readPicks = pickReader(this.#kernel, picks, rows);
    this.#linesBytes = Math.ceil(LEEWAY * aLine * this.#mostPicks) + Math.min(windowBytes, 1 << 16);
  }

  /** The lines in order, in pieces that are each gone once the next is taken. */
  *pieces(): Generator<Buffer> {
    const { picks, windowBytes } = this.#weaving;
    for (let from = 0, left = picks.count; left > 0;) {
      const window = this.#readPicks(from, this.#mostPicks);
      if (this.#makeLines(window)) {
        yield* this.#gather(window);
        from = window.next;
        left -= window.count;
      } else if (this.#linesBytes < windowBytes || window.count === 1) this.#linesBytes *= 2;
      else this.#mostPicks = Math.ceil(window.count / 2);
    }
  }

  #putNumbers(numbers: readonly number[]): number {
    return this.#kernel.put(new Uint8Array(Uint32Array.from(numbers).buffer));
  }

  /** False when they do not fit in their room. */
  #makeLines({ picksAt, count }: Window): boolean {
    const kernel = this.#kernel;
    const { calls } = kernel;
    const { source, parts, delimiter, tick } = this.#weaving;
    const numbers = parts.flatMap((part) => numbersOfPart(part, kernel));
    const isAsInput = source.delimiter === delimiter;
    calls.setLine(this.#putNumbers(numbers.flat()), numbers.length, delimiter.charCodeAt(0), isAsInput);
    let order = kernel.take(4 * count);
    const ends = kernel.take(4 * source.blocks.length);
    calls.sortPicks(picksAt, count, this.#putNumbers(this.#firstRows), source.blocks.length, order, ends);
    let lines = kernel.take(this.#linesBytes);
    const limit = lines + this.#linesBytes;
    return kernel.keeping(() =>
      source.blocks.every(({ from, to }, index) => {
        const orderEnd = kernel.bytes.readUInt32LE(ends + 4 * index);
        if (orderEnd === order) return true;
        source.load(index, kernel);
        tickForBytes(tick, to - from);
        lines = calls.makeLines(order, orderEnd, this.#firstRows[index] as number, lines, limit);
        order = orderEnd;
        return lines !== 0;
      }),
    );
  }

  *#gather({ picksAt, count }: Window): Generator<Buffer> {
    const kernel = this.#kernel;
    let size = Math.min(WRITE_BYTES, this.#linesBytes);
    let start = kernel.take(size);
    for (let done = 0; done < count; done = kernel.calls.gathered.value) {
      const end = kernel.calls.gather(picksAt, done, count, start, start + size);
      if (kernel.calls.gathered.value > done) yield kernel.bytes.subarray(start, end);
      else start = kernel.take((size *= 2));
    }
  }
}

/** Pieces wait here for the disk, which another thread writes to while the next lines are made. */
const MOST_PENDING = 8;

/** Write the lines from a byte of the file on, and give where they end. There is a pick at least. */
export async function weave(weaving: Weaving, file: FileHandle, start: number): Promise<number> {
  const write = async (buffer: Buffer, length: number, at: number): Promise<Buffer> => {
    for (let done = 0; done < length;) done += (await file.write(buffer, done, length - done, at + done)).bytesWritten;
    return buffer;
  };
  const pending: Promise<Buffer>[] = [];
  let end = start;
  try {
    for (const piece of new Weaver(weaving).pieces()) {
      const spare = pending.length === MOST_PENDING ? await pending.shift() : undefined;
      const isRoomy = spare !== undefined && spare.length >= piece.length;
      const buffer = isRoomy ? spare : Buffer.allocUnsafe(Math.max(piece.length, WRITE_BYTES));
      const writing = write(buffer, piece.copy(buffer), end);
      // Its failure is met when its turn comes.
      writing.catch(() => undefined);
      pending.push(writing);
      end += piece.length;
    }
    await Promise.all(pending);
    return end;
  } finally {
    await Promise.allSettled(pending);
  }
}
