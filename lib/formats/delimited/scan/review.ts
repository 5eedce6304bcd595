// The main thread's share of a scan. A first pass judges the blocks' noted rows in file order, and a second decides on
// the rows with too few or too many cells. Rows wait on disk between the two passes.
import type { Item } from "../../../values/item.ts";
import type { Fit, RangeScanned } from "../../byte-range.ts";
import type { FormatContext } from "../../context.ts";
import { readLines, TextWriter } from "../../files/line-file.ts";
import { type DataRow, type FilePosition, RowReader, type ScanSettings } from "../data-rows.ts";
import { misfitFinder } from "../fit.ts";
import { firstOfEach, isWhole, misfitOf, needsFitting, RowJudge } from "../judge.ts";
import { type ColumnProfile, emptyProfile, mergeProfiles } from "../profile.ts";
import { NEVER_CLOSED } from "../records.ts";
import { type Block, type Gap, type Note, SCAN_BLOCK } from "./block.ts";
import { profilesOf } from "./grid.ts";

/** A block, as far as it has been judged. */
export interface Judged extends Pick<Block, "from" | "to" | "rows" | "jumps" | "isVerbatim" | "pages"> {
  /** The line on which it starts. */
  readonly line: number;
  readonly gaps: Gap[];
  /** Whether it guessed wrongly about keeping a row, so that its rows, jumps and pages must be made again. */
  isStale: boolean;
}

/** A row that waits for the second pass, either already rejected (`reason`) or still to be tested for fit (`row`). */
interface Waiting extends Gap {
  readonly block: number;
  readonly line: number;
  readonly wasKept: boolean;
  readonly reason?: string;
  readonly item?: Item;
  readonly row?: DataRow;
}

const ROWS_A_BATCH = 10_000;

/** Extends the last gap if the new one adjoins it. The second pass adds gaps out of order, so they are sorted later. */
function addGap(gaps: Gap[], { from, to, lines }: Gap): void {
  const last = gaps.at(-1);
  if (last?.to === from) Object.assign(last, { to, lines: last.lines + lines });
  else gaps.push({ from, to, lines });
}

const gapOf = ({ from, to, row }: Note): Gap => ({ from, to, lines: row.lineCount });

const byOffset = (a: Gap, b: Gap): number => a.from - b.from;

export class Review {
  readonly blocks: Judged[] = [];
  profiles: ColumnProfile[];
  skipped = 0;
  rejected = 0;
  /** Whether some cell may hold a quote, the delimiter or a line break. */
  hasQuotes = false;
  readonly #settings: ScanSettings;
  readonly #context: FormatContext;
  readonly #watchesUntil: number;
  readonly #judge: RowJudge;
  readonly #reader: RowReader;
  #wholeRows = 0;
  #ownFit: Fit | undefined;
  #usesFit = false;
  #hasOpenQuote = false;
  #waiting: { readonly path: string; readonly writer: TextWriter } | undefined;

  /** Every row before the byte `watchesUntil` is judged, however plain. */
  constructor(settings: ScanSettings, context: FormatContext, watchesUntil: number) {
    this.#settings = settings;
    this.#context = context;
    this.#watchesUntil = watchesUntil;
    this.#judge = new RowJudge(settings, context);
    this.#reader = new RowReader(settings);
    this.profiles = settings.heading.cells.map(emptyProfile);
    if (context.range?.judge) this.#judge.resume(context.range.judge, context.range.line);
  }

  /** Run the first pass on the next block, which starts on `line`. */
  take(block: Block, line: number): void {
    const { from, to, rows, jumps, isVerbatim, pages } = block;
    const judged: Judged = { from, to, rows, jumps, isVerbatim, pages, line, gaps: [], isStale: false };
    this.blocks.push(judged);
    const dropped: Gap[] = [];
    const whole: string[][] = [];
    let next = { offset: from, line };
    for (const note of block.notes) {
      const row = { ...note.row, line: line + note.row.line };
      this.#watch(next, { offset: note.from, line: row.line }, dropped);
      if (this.#show({ ...note, row }) && isWhole(row, this.#settings)) whole.push(row.cells);
      next = { offset: note.to, line: row.line + row.lineCount };
    }
    this.#watch(next, { offset: to, line: line + block.lines }, dropped);
    const plain = dropped.length === 0 ? block : this.#observeWithout(block, line, dropped);
    this.#learn(plain.profiles);
    this.#learnRows(whole);
    this.#wholeRows += plain.plainRows + whole.length;
    this.hasQuotes ||= block.hasQuotes;
  }

  /** Run the second pass, which reports the rejects in file order and gives the warnings. */
  settle(): void {
    const path = this.#waiting?.path;
    this.#ownFit = { profiles: this.profiles, rows: this.#wholeRows };
    this.#closeWaiting();
    if (path !== undefined) this.#settleWaiting(path);
    for (const { gaps } of this.blocks) gaps.sort(byOffset);
    this.#judge.body.finish();
  }

  /** What this byte range hands to the next, whose first record is on `line`. Call it after `settle`. */
  rangeStateAt(line: number): Pick<RangeScanned, "judge" | "fit" | "usesFit" | "hasOpenQuote"> {
    const fit = this.#ownFit as Fit;
    return { judge: this.#judge.stateAt(line), fit, usesFit: this.#usesFit, hasOpenQuote: this.#hasOpenQuote };
  }

  close(): void {
    this.#reader.close();
    this.#closeWaiting();
  }

  #settleWaiting(path: string): void {
    const fit = this.#context.range?.fit ?? (this.#ownFit as Fit);
    const findInFit = misfitFinder(fit.profiles, fit.rows, this.#settings);
    const findMisfit = (cells: readonly string[]): number => {
      this.#usesFit = true;
      return findInFit(cells);
    };
    const warn = firstOfEach(this.#context.warn);
    const uneven: string[][] = [];
    for (const text of readLines(path)) {
      this.#context.tick();
      const waiting = JSON.parse(text) as Waiting;
      const { row, line } = waiting;
      const block = this.blocks[waiting.block] as Judged;
      const reason = row ? misfitOf(row, this.#settings, findMisfit, warn) : waiting.reason;
      if (waiting.wasKept !== (reason === undefined)) block.isStale = true;
      if (reason !== undefined) {
        if (row) addGap(block.gaps, waiting);
        this.#judge.body.withdraw(line);
        this.rejected++;
        this.#context.reject({ line, reason, item: row?.cells ?? (waiting.item as Item) });
      } else if (row && !isWhole(row, this.#settings)) uneven.push(row.cells);
      if (uneven.length === ROWS_A_BATCH) this.#learnRows(uneven.splice(0));
    }
    this.#learnRows(uneven);
  }

  /** Judge the ordinary rows between two positions, for as long as the judge needs to see every row. */
  #watch(start: FilePosition, end: FilePosition, dropped: Gap[]): void {
    let position = start;
    while (position.offset < end.offset && (position.offset < this.#watchesUntil || this.#judge.isWatching)) {
      const row = this.#reader.read(position) as DataRow;
      const note = { from: position.offset, to: this.#reader.next.offset, row, isKept: true };
      if (!this.#show(note)) addGap(dropped, gapOf(note));
      position = this.#reader.next;
    }
    if (position.offset < end.offset) this.#judge.passOver(end.line);
  }

  /** Judges a row, and returns whether the first pass keeps it. */
  #show(note: Note): boolean {
    this.#context.tick();
    const { row, isKept } = note;
    const block = this.blocks.at(-1) as Judged;
    const verdict = this.#judge.judge(row);
    this.#hasOpenQuote ||= row.fault === NEVER_CLOSED || row.isOtherwiseQuoted === true;
    if (verdict !== "row") addGap(block.gaps, gapOf(note));
    if (verdict === "skip") this.skipped++;
    else if (verdict !== "row") this.#wait(note, { reason: verdict.reason, item: row.fault ? row.text : row.cells });
    else if (needsFitting(row, this.#settings)) {
      // A last row with no line break is not cut short if all the rows are as short.
      this.#wait(note, { row: { ...row, text: "", isEnded: row.isEnded || this.#judge.wasLikeTheRest } });
    } else if (!isKept) block.isStale = true;
    if (verdict === "skip" && isKept) block.isStale = true;
    if (verdict === "row") this.hasQuotes ||= row.quotedCells + row.strayQuotes > 0 || row.text.includes("\\");
    return verdict === "row";
  }

  #wait(note: Note, matter: Pick<Waiting, "reason" | "item" | "row">): void {
    if (this.#waiting === undefined) {
      const path = this.#context.tempPath("ndjson");
      this.#waiting = { path, writer: new TextWriter(path) };
    }
    const position = { ...gapOf(note), block: this.blocks.length - 1, line: note.row.line };
    this.#waiting.writer.write(
      `${JSON.stringify({ ...position, wasKept: note.isKept, ...matter } satisfies Waiting)}\n`,
    );
  }

  #closeWaiting(): void {
    const writer = this.#waiting?.writer;
    this.#waiting = undefined;
    writer?.close();
  }

  /** The block's profiles count rows that turned out to be no data, so it is observed again. */
  #observeWithout({ from, to, notes }: Block, line: number, dropped: readonly Gap[]): Block {
    const gaps = [...notes.map(gapOf), ...dropped].sort(byOffset);
    return SCAN_BLOCK.run({ settings: this.#settings, observes: true }, { from, to, line, gaps });
  }

  #learnRows(rows: readonly (readonly string[])[]): void {
    if (rows.length > 0) this.#learn(profilesOf(rows, this.#settings));
  }

  #learn(more: readonly ColumnProfile[]): void {
    this.profiles = this.profiles.map((own, column) => mergeProfiles(own, more[column] as ColumnProfile));
  }
}
