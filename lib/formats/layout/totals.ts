// Telling total rows from data, by their labels and by whether their numbers add up.
import { isFilled, isValue } from "./rows.ts";
import { trailerKind } from "./trailer.ts";

const WORDS = [
  "(?:grand |sub[ -]?)?totals?",
  "sum",
  "(?:zwischen|gesamt|end)?summe",
  "gesamt(?:ergebnis|betrag)?",
  "insgesamt",
  "total g[eé]n[eé]ral",
  "sous-total",
  "(?:sub|eind)?totaal",
  "(?:sub)?totale",
].join("|");

/** The first word of each of those labels, by which the kernel picks the rows that must be judged. */
export const LABEL_STARTS =
  `total totals totale totaal subtotal subtotals subtotale subtotaal eindtotaal sub grand sous sum
  summe zwischensumme gesamtsumme endsumme gesamt gesamtergebnis gesamtbetrag insgesamt`.split(/\s+/);

const LABEL = new RegExp(`^[\\s*=-]*(?:${WORDS})[\\s:*=-]*$`, "i");
/** `Subtotal North` is never data, but `Total Cereal` and `Colgate Total` may be. */
const SUBTOTAL = /^\s*(?:sub[ -]?total|grand total|zwischensumme|sous-total)\b|\bsub[ -]?total:?\s*$/i;
const LONGER_LABEL = new RegExp(`^\\s*(?:${WORDS}):? (?:for |of )?(.+)$|^(.+) (?:${WORDS}|ergebnis):?\\s*$`, "i");
/** These say "total" only in a row that adds up. */
const WEAK_LABEL = /^\s*(all( \p{L}+)?|overall|combined|alle|tous|todos)[\s:]*$/iu;
const MOST_LABEL_CHARACTERS = 80;
/** A total of rounded numbers may be off by this share. */
const ROUNDING = 0.005;
const EXACT = 1e-9;
/** Among fewer rows, or smaller numbers, one is often the sum of the others by chance. */
const BEYOND_CHANCE = { rows: 4, sum: 20 };

/** Any text with a total's label in it matches this. */
export const TOTAL_WORD = /tota|\bsum\b|summe|gesamt|ergebnis/i;

/** `sure`: a total. `ambiguous`: it has a total's label or its sums, but may be data. */
export type TotalKind = "sure" | "ambiguous";

/** A cell's number under each decimal mark. Both are kept, as the file's mark is known only at its end. */
type NumberByMark = readonly [point: number, comma: number];

function numberByMark(cell: string): NumberByMark | undefined {
  const plain = Number(cell);
  if (Number.isFinite(plain) && !cell.includes(".")) return cell.trim() === "" ? undefined : [plain, plain];
  const digits = /^[\s($€£+-]*(\d[\d., '\u00a0]*)[\s)€-]*$/.exec(cell)?.[1];
  if (digits === undefined) return undefined;
  const sign = /[-(]/.test(cell) ? -1 : 1;
  const point = Number(digits.replace(/[^\d.]/g, ""));
  const comma = Number(digits.replace(/[^\d,]/g, "").replace(",", "."));
  return [sign * point, sign * comma];
}

/** Data rows that a reader summed itself, without passing them to `kindOf`. */
export interface Unseen {
  readonly count: number;
  readonly sums: readonly number[];
  readonly last: readonly string[];
}

/** The sums of each column over a run of rows. */
class Sums {
  rows = 0;
  readonly #sums: [point: number, comma: number][] = [];

  add(numbers: readonly (NumberByMark | undefined)[], rows = 1): void {
    this.rows += rows;
    numbers.forEach((byMark, column) => {
      if (byMark === undefined) return;
      const sum = (this.#sums[column] ??= [0, 0]);
      sum[0] += byMark[0];
      sum[1] += byMark[1];
    });
  }

  /** How many of the numbers are their column's sum. Zero proves nothing. */
  matches(numbers: readonly (NumberByMark | undefined)[], tolerance: number): number {
    const isNear = (number: number, sum = NaN): boolean =>
      number !== 0 && Math.abs(number - sum) <= tolerance * Math.abs(number);
    return numbers.filter((byMark, column) => byMark?.some((each, mark) => isNear(each, this.#sums[column]?.[mark])))
      .length;
  }
}

/** Finds the total rows of a table. It must be given the rows in order. */
export class TotalFinder {
  #all = new Sums();
  #sinceTotal = new Sums();
  #hasTotals = false;
  #previous: readonly string[] = [];
  /** The columns that have had words in every row. */
  #labelled: number[] | undefined;

  /** `isDeclared` says that the format itself marks the row as a total. A trailer that counts the rows is a total too. */
  kindOf(cells: readonly string[], isDeclared: boolean, rowsAbove: number): TotalKind | undefined {
    const numbers = cells.map(numberByMark);
    const kind = isDeclared ? "sure" : (this.#judge(cells, numbers) ?? trailerKind(cells, this.#previous, rowsAbove));
    if (kind === "sure" || (kind === "ambiguous" && this.#addsUp(numbers, 2, 1))) {
      this.#hasTotals = true;
      this.#sinceTotal = new Sums();
      return kind;
    }
    this.#all.add(numbers);
    this.#sinceTotal.add(numbers);
    this.#previous = cells;
    if (kind === undefined) {
      const columns = this.#labelled ?? [...cells.keys()];
      this.#labelled = columns.filter((column) => isFilled(cells[column]) && numbers[column] === undefined);
    }
    return kind;
  }

  addUnseen({ count, sums, last }: Unseen): void {
    const numbers = sums.map((sum): NumberByMark => [sum, sum]);
    this.#all.add(numbers, count);
    this.#sinceTotal.add(numbers, count);
    this.#previous = last;
  }

  forgetSums(): void {
    this.#all = new Sums();
    this.#sinceTotal = new Sums();
  }

  #addsUp(
    numbers: readonly (NumberByMark | undefined)[],
    leastRows: number,
    leastMatches: number,
    tolerance = EXACT,
  ): boolean {
    return [this.#sinceTotal, this.#all].some(
      (sums) => sums.rows >= leastRows && sums.matches(numbers, tolerance) >= leastMatches,
    );
  }

  /** Whether it has an empty cell where every row so far has had words. */
  #leavesGaps(cells: readonly string[]): boolean {
    return this.#labelled?.some((column) => !isFilled(cells[column])) ?? false;
  }

  /** Whether each of the row's numbers is its column's sum, and that is unlikely to be chance. */
  #isUnlabelledSum(cells: readonly string[], numbers: readonly (NumberByMark | undefined)[], count: number): boolean {
    if (!this.#addsUp(numbers, 2, count)) return false;
    if (this.#hasTotals || this.#leavesGaps(cells) || cells.some((cell) => WEAK_LABEL.test(cell))) return true;
    const isLarge = numbers.some((byMark) => byMark !== undefined && Math.abs(byMark[0]) >= BEYOND_CHANCE.sum);
    return isLarge && this.#addsUp(numbers, BEYOND_CHANCE.rows, count);
  }

  #judge(cells: readonly string[], numbers: readonly (NumberByMark | undefined)[]): TotalKind | undefined {
    const texts = cells.filter((cell, column) => numbers[column] === undefined && isFilled(cell));
    const count = numbers.filter((each) => each !== undefined).length;
    if (count === 0) return undefined;
    if (texts.length === 0) return this.#labelled?.length && this.#addsUp(numbers, 2, count) ? "ambiguous" : undefined;
    const label = texts.find((cell) => cell.length <= MOST_LABEL_CHARACTERS && TOTAL_WORD.test(cell));
    if (label === undefined) return this.#isUnlabelledSum(cells, numbers, count) ? "ambiguous" : undefined;
    const isAlone = texts.every((cell) => cell === label || isValue(cell) || !/\p{L}/u.test(cell));
    if (LABEL.test(label) || SUBTOTAL.test(label)) {
      // A row that names a firm called Total is as full as any other, and is no sum.
      const isMarkedOut = SUBTOTAL.test(label) || /[:*=]/.test(label) || this.#leavesGaps(cells);
      return isMarkedOut || this.#addsUp(numbers, 1, 1, ROUNDING) ? "sure" : "ambiguous";
    }
    const match = LONGER_LABEL.exec(label);
    if (match === null) return undefined;
    const group = (match[1] ?? match[2] ?? "").trim();
    const namesGroup = this.#previous.some((cell) => cell.trim() === group);
    if (this.#addsUp(numbers, namesGroup ? 1 : 2, 1)) return "sure";
    return namesGroup || (isAlone && this.#leavesGaps(cells)) ? "ambiguous" : undefined;
  }
}
