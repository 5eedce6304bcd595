// How the writing of a result is cut into tasks. Each makes some lines that follow one another in the result.
import type { PickRange, Picks, Piece } from "./picks.ts";
import type { RowBlocks } from "./row-blocks.ts";

/** The memory that all the threads may fill together. */
export interface MemoryBudget {
  readonly bytes: number;
  readonly threads: number;
}

export interface Task {
  /** Several only if `isByRow`. */
  readonly picks: readonly PickRange[];
  /** Whether the lines are in the order of their rows. Otherwise they are in that of their picks. */
  readonly isByRow: boolean;
  /** Room for its lines. Where that is too little, the task takes longer. */
  readonly linesBytes: number;
}

/** The radix sort holds each pick twice, at twelve bytes each. */
const BYTES_A_PICK = 24;
/** A task's lines may be this much longer than the average before they outgrow their room. */
const LEEWAY = 1.25;
const SPARE_BYTES = 1 << 16;
/** Lines in the order of their rows are written as they are made, so they need no more than this. */
const BY_ROW_BYTES = 1 << 24;

const sum = <Item>(items: readonly Item[], of: (item: Item) => number): number =>
  items.reduce((total, item) => total + of(item), 0);

const bytesIn = (ranges: readonly { from: number; to: number }[]): number => sum(ranges, ({ from, to }) => to - from);

const countIn = (picks: readonly PickRange[]): number => sum(picks, ({ count }) => count);

const roomOfPicks = (picks: readonly PickRange[]): number => bytesIn(picks) + BYTES_A_PICK * countIn(picks);

/** Gives a guess at the bytes of some picks' lines: rows of the usual length, and their texts. */
function lineGuesser({ blocks }: RowBlocks): (picks: readonly PickRange[]) => number {
  const aRow = bytesIn(blocks) / sum<{ rows: number }>(blocks, ({ rows }) => rows);
  return (picks) => bytesIn(picks) + aRow * countIn(picks);
}

/** Merges pieces that are adjacent in the file. */
function mergedRanges(pieces: readonly Piece[]): PickRange[] {
  const ranges: PickRange[] = [];
  for (const { from, to, count } of pieces) {
    const last = ranges.at(-1)?.to === from ? ranges.pop() : undefined;
    ranges.push({ from: last?.from ?? from, to, count: count + (last?.count ?? 0) });
  }
  return ranges;
}

function taskOf(pieces: readonly Piece[], isByRow: boolean, guess: number, mostBytes: number): Task {
  const wanted = LEEWAY * guess + Math.min(SPARE_BYTES, mostBytes);
  const linesBytes = Math.ceil(isByRow ? Math.min(wanted, mostBytes, BY_ROW_BYTES) : wanted);
  return { picks: mergedRanges(pieces), isByRow, linesBytes };
}

/** A task for each block. Undefined when the blocks' picks are mingled, or when one has too many. */
function tasksByBlock({ pieces }: Picks, source: RowBlocks, room: MemoryBudget): Task[] | undefined {
  const ofBlocks = source.blocks.map((): Piece[] => []);
  for (const piece of pieces) {
    if (piece.block === undefined) return undefined;
    ofBlocks[piece.block]?.push(piece);
  }
  const half = room.bytes / room.threads / 2;
  if (ofBlocks.some((own) => roomOfPicks(own) > half)) return undefined;
  const guess = lineGuesser(source);
  return ofBlocks.filter((own) => own.length > 0).map((own) => taskOf(own, true, guess(own), half));
}

/** For lines in the order of their rows, whatever the order of the picks. Undefined when those do not fit the room. */
export function tasksByRow(picks: Picks, source: RowBlocks, room: MemoryBudget): Task[] | undefined {
  const { pieces } = picks;
  const byBlock = tasksByBlock(picks, source, room);
  if (byBlock || roomOfPicks(pieces) > room.bytes) return byBlock;
  return [taskOf(pieces, true, lineGuesser(source)(pieces), room.bytes / 4)];
}

/** For lines in the order of their picks. A task may need every block, so the tasks are as few as fit. */
export function tasksInOrder(picks: Picks, source: RowBlocks, room: MemoryBudget): Task[] {
  const byBlock = picks.areAscending ? tasksByBlock(picks, source, room) : undefined;
  if (byBlock) return byBlock;
  const guess = lineGuesser(source);
  const roomOf = (pieces: readonly Piece[]): number => roomOfPicks(pieces) + guess(pieces);
  const bytes = roomOf(picks.pieces);
  const aTask = bytes / (room.threads * Math.ceil(bytes / room.bytes));
  const runs: Piece[][] = [];
  let before = 0;
  for (const piece of picks.pieces) {
    if (before >= runs.length * aTask) runs.push([]);
    runs.at(-1)?.push(piece);
    before += roomOf([piece]);
  }
  return runs.map((run) => taskOf(run, false, guess(run), room.bytes));
}
