// What people put among and below their data: comments, totals, notes and further tables. Every format shows its rows
// to a `TableBody`, so that a table means the same in all of them.
import { Lines, warnOfSuspectRows } from "./suspect-rows.ts";
import type { Heading } from "./heading.ts";
import type { InputOptions } from "../options.ts";
import {
  filledIn,
  isComment,
  isFilled,
  isValue,
  isWord,
  isYear,
  JUDGED_ROWS,
  type TextRow,
  valueColumns,
} from "./rows.ts";
import type { FormatContext } from "../context.ts";
import type { BodyState } from "../byte-range.ts";
import { TotalFinder, type Unseen } from "./totals.ts";
import { text } from "../../values/problems/text.ts";

/** `row` is data, `skip` is passed over and counted, and a row with a reason is rejected. */
export type Verdict = "row" | "skip" | { readonly reason: string };

const NOTE_WORDS = "sources?|notes?|quelle|stand|hinweis|(?:generated|printed|exported|created)(?: on| at| by)?";
/** How a note starts that may stand right below the rows. */
const NOTE = new RegExp(
  `(?:${NOTE_WORDS}):|(?:generated|printed|exported) (?:on|at|by) |page \\d+ of |©|\\(\\d+ rows?\\b|(?:rows|records|(?:row|record) count): *\\d+\\s*$`,
  "i",
);
export const NOTE_START = new RegExp(`^\\s*(?:${NOTE.source})`, "i");

export class TableBody {
  readonly #heading: Heading;
  readonly #options: InputOptions;
  readonly #context: FormatContext;
  readonly #totals = new TotalFinder();
  readonly #keptTotals = new Lines();
  /** Rows of words after a gap, in a table that has no column of values to tell names from data by. */
  readonly #mayBeNames = new Lines();
  /** Single cells after a gap, which may be titles or rows with one cell filled. */
  readonly #mayBeTitles = new Lines();
  readonly #sample: TextRow[] = [];
  /** The rows since the last total that was skipped. */
  #belowTotal: Lines | undefined;
  #nextLine: number;
  #rows = 0;
  #gaps = 0;
  #isAfterGap = false;
  #hasLoneCells = false;
  #hasRepeated = false;
  /** The line on which the table that is being rejected starts. */
  #otherTable: number | undefined;

  constructor(heading: Heading, options: InputOptions, context: FormatContext) {
    this.#heading = heading;
    this.#options = options;
    this.#context = context;
    this.#nextLine = heading.skip + 1;
  }

  /**
   * Call this for every non-empty row below the header, in order. `isDeclaredTotal` is for a row that the format marks
   * as a sum.
   */
  judge(row: TextRow, isDeclaredTotal = false): Verdict {
    this.#isAfterGap ||= row.line > this.#nextLine && this.#rows > 0;
    this.#nextLine = row.line + row.lineCount;
    if (isComment(row, this.#options)) return "skip";
    if (this.#isHeader(row)) return this.#repeatedHeader(row);
    if (this.#options.totals === "keep") return "row";
    if (this.#otherTable === undefined && this.#startsOtherTable(row)) this.#otherTable = row.line;
    if (this.#otherTable !== undefined)
      return { reason: `it belongs to another table, which starts on line ${this.#otherTable}` };
    if (!isDeclaredTotal && this.#isNote(row)) return { reason: "it is a note or a title, and not a row of the table" };
    return this.#take(row, isDeclaredTotal);
  }

  /** Whether `judge` must be called for every row. Otherwise a reader may omit full rows that follow no gap. */
  get isWatching(): boolean {
    if (this.#options.totals === "keep") return false;
    const isUndecided = this.#otherTable !== undefined || this.#isAfterGap;
    return isUndecided || this.#options.totals === "skip" || this.#sample.length < JUDGED_ROWS;
  }

  /** Record that ordinary rows up to this line were kept without being judged. */
  passOver(nextLine: number, unseen?: Unseen): void {
    this.#nextLine = nextLine;
    if (unseen) this.#totals.addUnseen(unseen);
    else this.#totals.forgetSums();
  }

  /** The row on this line was rejected after all, so no warning may say that it was read as data. */
  withdraw(line: number): void {
    for (const lines of [this.#keptTotals, this.#mayBeNames, this.#mayBeTitles]) lines.delete(line);
  }

  /** The state just before the row that starts on `line`. */
  stateAt(line: number): BodyState {
    return {
      sample: this.#sample.map(({ cells }) => cells),
      hasRows: this.#rows > 0,
      isAfterGap: this.#isAfterGap || (line > this.#nextLine && this.#rows > 0),
      hasLoneCells: this.#hasLoneCells,
      otherTable: this.#otherTable ?? null,
    };
  }

  /** Continue from the state in which the previous byte range ended. */
  resume(state: BodyState, line: number): void {
    this.#sample.push(...state.sample.map((cells) => ({ line: 0, lineCount: 1, cells })));
    this.#nextLine = line;
    this.#rows = Number(state.hasRows);
    this.#isAfterGap = state.isAfterGap;
    this.#hasLoneCells = state.hasLoneCells;
    this.#otherTable = state.otherTable ?? undefined;
  }

  /** Warn about the suspect rows. A byte range hands them to the engine instead, which merges those of all ranges. */
  finish(): void {
    const own = {
      totals: this.#keptTotals.summary(),
      belowTotal: (this.#belowTotal ?? new Lines()).summary(),
      titles: this.#mayBeTitles.summary(),
      names: this.#mayBeNames.summary(),
      gaps: this.#gaps,
    };
    const { range, warn } = this.#context;
    const suspects = range ? range.suspectRowsToWarnOf?.(own) : own;
    if (suspects) warnOfSuspectRows(suspects, this.#options, warn);
  }

  #take(row: TextRow, isDeclaredTotal: boolean): Verdict {
    const { totals } = this.#options;
    // Not every row is judged, so they are counted by their lines.
    const rowsAbove = row.line - this.#heading.skip - 1 - this.#gaps - Number(this.#isAfterGap);
    const kind = this.#totals.kindOf(row.cells, isDeclaredTotal, rowsAbove);
    if (kind === "sure" && totals === "skip") {
      this.#belowTotal = new Lines();
      return "skip";
    }
    this.#belowTotal?.add(row.line);
    if (kind !== undefined) this.#keptTotals.add(row.line);
    if (this.#isAfterGap) this.#gaps++;
    if (this.#isAfterGap && this.#isLikeNamesAmongWords(row)) this.#mayBeNames.add(row.line);
    if (this.#sample.length < JUDGED_ROWS && kind === undefined) this.#sample.push(row);
    const mayBeTitle = this.#isAfterGap && !this.#hasLoneCells && isWord(this.#loneCellOf(row));
    if (mayBeTitle) this.#mayBeTitles.add(row.line);
    else this.#hasLoneCells ||= this.#loneCellOf(row) !== undefined;
    this.#isAfterGap = mayBeTitle;
    this.#rows++;
    return "row";
  }

  #isHeader({ cells }: TextRow): boolean {
    const { cells: names, isInFile } = this.#heading;
    const isSame = (name: string, column: number): boolean => name.trim() === (cells[column]?.trim() ?? "");
    if (!isInFile || names.length < 2 || !names.every(isSame) || cells.slice(names.length).some(isFilled)) return false;
    // A file with no header may well repeat its first row.
    return names.some(isWord);
  }

  #repeatedHeader({ line }: TextRow): Verdict {
    this.#otherTable = undefined;
    this.#isAfterGap = false;
    if (!this.#hasRepeated) {
      const message = text`the header comes again on ${{ line }}; the rows below it were read as part of the same table`;
      this.#context.warn("repeated-header", message);
    }
    this.#hasRepeated = true;
    return { reason: "it repeats the header" };
  }

  #valueColumns(): number[] {
    return valueColumns(this.#sample, this.#sample[0]?.cells.length ?? 0);
  }

  /** Whether the row follows a gap and looks like a header, with a word wherever this table has values. */
  #startsOtherTable(row: TextRow): boolean {
    if (!this.#isAfterGap || row.fault || filledIn(row) < 2) return false;
    // Years and dates are names where this table's own header has them.
    const isName = (cell = "", column: number): boolean => {
      const own = this.#heading.isInFile ? (this.#heading.cells[column] ?? "") : "";
      return isWord(cell) || (isValue(own) && (cell === own || (isYear(own) && isYear(cell))));
    };
    if (row.cells.some((cell, column) => isValue(cell) && !isYear(cell) && !isName(cell, column))) return false;
    const end = row.cells.findLastIndex(isFilled) + 1;
    const columns = this.#valueColumns();
    const shared = columns.filter((column) => column < end);
    if (shared.length > 0) return shared.every((column) => isName(row.cells[column], column)) && row.cells.some(isWord);
    // It ends before this table's values start, which none of this table's rows does.
    const isAlwaysFilled = (column: number): boolean => this.#sample.every(({ cells }) => isFilled(cells[column]));
    const isWider = end > this.#heading.cells.length;
    return row.cells.slice(0, end).every(isWord) && (isWider || (columns.some(isAlwaysFilled) && this.#isNewTo(row)));
  }

  /** Whether no cell of the row has been seen in its column. */
  #isNewTo({ cells }: TextRow): boolean {
    return cells.every((cell, column) => !isFilled(cell) || this.#sample.every((row) => row.cells[column] !== cell));
  }

  #isLikeNamesAmongWords(row: TextRow): boolean {
    const isName = (cell: string): boolean => /^\p{L}[\p{L} _-]{0,30}$/u.test(cell);
    return row.cells.length > 1 && row.cells.every(isName) && this.#valueColumns().length === 0 && this.#isNewTo(row);
  }

  /** The text of a row that has only one cell filled, in a table of several columns. */
  #loneCellOf({ cells, fault }: TextRow): string | undefined {
    if (fault || this.#heading.cells.length < 2 || (isFilled(cells[0]) && isFilled(cells[1]))) return undefined;
    const [text, other] = cells.filter(isFilled);
    return other === undefined ? text : undefined;
  }

  #isNote(row: TextRow): boolean {
    const text = this.#rows > 0 ? this.#loneCellOf(row) : undefined;
    if (text === undefined) return false;
    const isFootnote = isWord(text) && /^\*|:$|: /.test(text);
    return NOTE_START.test(text) || (this.#isAfterGap && !this.#hasLoneCells && isFootnote);
  }
}
