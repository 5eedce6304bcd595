// Which of a sheet's rows are data. The rules are those of every format (layout/body.ts), with what only a sheet knows.
import { type Item, numberOf } from "../../../values/item.ts";
import { TableBody, type Verdict } from "../../layout/body.ts";
import type { Heading } from "../../layout/heading.ts";
import type { InputOptions } from "../../options.ts";
import { isFilled } from "../../layout/rows.ts";
import type { FormatContext } from "../../context.ts";
import { TOTAL_WORD } from "../../layout/totals.ts";
import { mayLabelTrailer } from "../../layout/trailer.ts";
import { type SheetRow, textRowOf } from "./rows.ts";

/** After this many rows, one that is just like the last is not looked at closely. */
const CLOSELY_JUDGED_ROWS = 2_000;
const CELL_ERROR = /^#(N\/A$|[A-Z/0]+[!?]$)/;

function kindOf(item: Item | undefined): "empty" | "text" | "value" {
  if (item === null || item === "") return "empty";
  return typeof item === "string" ? "text" : "value";
}

export class RowJudge {
  readonly body: TableBody;
  readonly #heading: Heading;
  readonly #options: InputOptions;
  readonly #totalLines: ReadonlySet<number>;
  #rows = 0;
  /** The last row, if it was data. */
  #last: SheetRow | undefined;
  /** The rows that the body has not been shown, and the sum of each of their columns. */
  #unseen = 0;
  #sums: number[] = [];

  /** `totalLines` are those that the sheet declares to be a table's totals. */
  constructor(heading: Heading, totalLines: readonly number[], options: InputOptions, context: FormatContext) {
    this.body = new TableBody(heading, options, context);
    this.#heading = heading;
    this.#options = options;
    this.#totalLines = new Set(options.totals === "keep" ? [] : totalLines);
  }

  /** Call this for every row below the header, in order. */
  judge(row: SheetRow): Verdict {
    const verdict = this.#verdictOn(row);
    this.#last = verdict === "row" ? row : undefined;
    return verdict;
  }

  #verdictOn(row: SheetRow): Verdict {
    const isDeclaredTotal = this.#totalLines.has(row.line);
    if (++this.#rows > CLOSELY_JUDGED_ROWS && !isDeclaredTotal && this.#isPlain(row)) return this.#passOver(row);
    this.#catchUp();
    if (isDeclaredTotal) return "skip";
    const text = textRowOf(row);
    // `#N/A` is no comment, though it starts like one.
    const startsWithError = CELL_ERROR.test(text.cells.find(isFilled) ?? "");
    const verdict = this.body.judge(startsWithError ? { ...text, text: "" } : text, row.isSum);
    const width = this.#heading.cells.length;
    const isTooLong = verdict === "row" && text.cells.slice(width).some(isFilled);
    return isTooLong ? { reason: `it has more cells than the header's ${width}` } : verdict;
  }

  #isPlain({ line, items, isSum }: SheetRow): boolean {
    const last = this.#last;
    if (last?.line !== line - 1 || isSum || this.body.isWatching || this.#options.comment !== undefined) return false;
    let filled = 0;
    for (let column = 0; column < items.length; column++) {
      const item = items[column];
      const kind = kindOf(item);
      if (kind !== kindOf(last.items[column])) return false;
      if (kind !== "empty") filled++;
      if (filled === 1 && typeof item === "string" && mayLabelTrailer(item)) return false;
      if (typeof item === "string" && (TOTAL_WORD.test(item) || item === this.#heading.cells[column])) return false;
    }
    return filled >= Math.min(2, items.length);
  }

  #passOver({ items }: SheetRow): Verdict {
    this.#unseen++;
    for (let column = 0; column < items.length; column++)
      this.#sums[column] = (this.#sums[column] ?? 0) + (numberOf(items[column]) ?? 0);
    return "row";
  }

  #catchUp(): void {
    if (this.#unseen === 0 || this.#last === undefined) return;
    const { line, cells } = textRowOf(this.#last);
    this.body.passOver(line + 1, { count: this.#unseen, sums: this.#sums, last: cells });
    this.#unseen = 0;
    this.#sums = [];
  }
}
