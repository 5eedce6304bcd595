// One pass over a delimited file, block by block on every core: it splits and checks the records, gathers column
// statistics, rejects bad rows and lays out the columns that are expected to be needed.
//
// A block that starts in mid-file can only guess where its first record is, as any line may be inside quotes. Its work
// is used only if it starts just where the block before it ended, and is otherwise done again from there. So every
// border is exact, by induction from the first.
import { statSync } from "node:fs";
import type { ByteRange } from "../../byte-range.ts";
import type { ColumnOrder } from "../../columns/column-file.ts";
import type { FormatContext } from "../../context.ts";
import { tickForBytes } from "../../threads/job.ts";
import { resultsOf } from "../../threads/pool.ts";
import { type FilePosition, firstRowPosition, type ScanSettings } from "../data-rows.ts";
import type { ColumnProfile } from "../profile.ts";
import { type BlockTask, SCAN_BLOCK } from "./block.ts";
import { type Judged, Review } from "./review.ts";

/** Each block has a page and profiles for each column, so a wide file has larger ones. */
const BLOCK_BYTES = { least: 1 << 22, aColumn: 1 << 11 };
/**
 * The kernel knows a total row only if that starts with its label. Totals recur or come last, so the judge is also shown
 * each row near the ends of the file, and all of a small one.
 */
const WATCHED_BYTES = { all: 1 << 18, head: 1 << 14, tail: 1 << 12 };

export interface ScanPlan {
  /** The columns to write as Parquet during the scan. */
  readonly order?: ColumnOrder;
  readonly helpers?: number;
  readonly blockBytes?: number;
  readonly watchedBytes?: typeof WATCHED_BYTES;
}

export interface Scanned {
  /** Together they hold every record that was scanned. */
  readonly blocks: readonly Judged[];
  readonly profiles: readonly ColumnProfile[];
  readonly skipped: number;
  readonly rejected: number;
  readonly hasQuotes: boolean;
}

function tasksOf(from: FilePosition, to: number, blockBytes: number): BlockTask[] {
  const tasks: BlockTask[] = [];
  for (let start = from.offset; start < to; start += blockBytes) {
    tasks.push({ from: start, to: Math.min(start + blockBytes, to), line: tasks.length === 0 ? from.line : undefined });
  }
  return tasks;
}

/** Read blocks again, now that their rows have been judged. */
export function* rescan(
  settings: ScanSettings,
  blocks: readonly Judged[],
  { order, helpers = 0 }: ScanPlan,
  { tick }: Pick<FormatContext, "tick">,
): Generator<Judged> {
  const config = { settings, order, observes: false };
  const tasks = blocks.map(({ from, to, line, gaps }) => ({ from, to, line, gaps }));
  let index = 0;
  for (const [task, result] of resultsOf(SCAN_BLOCK, config, tasks, helpers)) {
    const block = blocks[index++] as Judged;
    const { rows, jumps, isVerbatim, pages } = result ?? SCAN_BLOCK.run(config, task);
    tickForBytes(tick, block.to - block.from);
    yield { ...block, rows, jumps, isVerbatim, pages, isStale: false };
  }
}

/** Translates a byte range to offsets in the local file, which holds only the head and that range. */
function rangeOf(
  settings: ScanSettings,
  { from, to, isExact, line, leftOut }: ByteRange,
  first: FilePosition,
): { from: FilePosition; to: number } {
  if (from === 0) return { from: first, to };
  const start = from - leftOut;
  const mayGuess = !isExact && from < to;
  const offset = mayGuess ? SCAN_BLOCK.run({ settings, observes: false }, { from: start, to: start }).from : start;
  return { from: { offset, line }, to: to - leftOut };
}

export function scanRecords(settings: ScanSettings, plan: ScanPlan, context: FormatContext): Scanned {
  const { range } = context;
  const size = range?.fileBytes ?? statSync(settings.text.path).size;
  const leftOut = range?.leftOut ?? 0;
  const first = firstRowPosition(settings);
  const { from, to } = range ? rangeOf(settings, range, first) : { from: first, to: size };
  const { order, helpers = 0, watchedBytes = WATCHED_BYTES } = plan;
  const width = settings.heading.cells.length;
  const tasks = tasksOf(from, to, plan.blockBytes ?? Math.max(BLOCK_BYTES.least, width * BLOCK_BYTES.aColumn));
  const isSmall = size <= watchedBytes.all;
  const config = {
    settings,
    order,
    observes: true,
    notesFrom: isSmall ? undefined : size - leftOut - watchedBytes.tail,
  };
  const review = new Review(settings, context, (isSmall ? size : first.offset + watchedBytes.head) - leftOut);
  let next = from;
  try {
    for (const [{ to: end }, result] of resultsOf(SCAN_BLOCK, config, tasks, helpers)) {
      for (let guessed = result; next.offset < end; guessed = undefined) {
        const exact = { from: next.offset, to: end, line: next.line };
        const block = guessed?.from === next.offset ? guessed : SCAN_BLOCK.run(config, exact);
        review.take(block, next.line);
        tickForBytes(context.tick, block.to - block.from);
        next = { offset: block.to, line: next.line + block.lines };
      }
    }
    review.settle();
  } finally {
    review.close();
  }
  const stale = review.blocks.filter(({ isStale }) => isStale);
  const redone = new Map(Array.from(rescan(settings, stale, plan, context), (block) => [block.from, block]));
  const { profiles, skipped, rejected, hasQuotes } = review;
  const blocks = review.blocks.map((block) => redone.get(block.from) ?? block);
  range?.onScanned?.({
    from: from.offset + leftOut,
    to: next.offset + leftOut,
    line: next.line,
    profiles,
    isCodePage: settings.text.codePage !== undefined,
    ...review.rangeStateAt(next.line),
  });
  return { blocks, profiles, skipped, rejected, hasQuotes };
}
