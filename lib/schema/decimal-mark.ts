// Which decimal mark a column has. In order: the recipe's, the one that its cells prove, and that of its file.
import { hasPointCurrency } from "./declare.ts";
import { type Format, isDoubtful, isReliedOn, isUncertain } from "./formats.ts";
import { DECIMAL_MARKS, type DecimalMark, otherMark, WEAK_SEPARATORS } from "./numbers.ts";
import { cellCount, type CellGroup, type ColumnStats } from "./stats.ts";

export type Mark = Format<DecimalMark>;

/** Only its spaces or points suggest that it is a number, as in `555 123 456`. */
function isWeak({ numbers, currency }: CellGroup, mark: DecimalMark): boolean {
  const { thousands = "", hasFraction } = numbers?.[mark] ?? {};
  return thousands !== "" && WEAK_SEPARATORS.includes(thousands) && !hasFraction && currency === undefined;
}

/** The texts that are numbers under a mark. Weak ones count if the mark `isKnown`, or if another cell has decimals. */
export function numbersUnder(
  cells: ColumnStats,
  mark: DecimalMark,
  isKnown = false,
): { fits: ColumnStats; takesWeak: boolean } {
  const numbers = cells.filter(
    (cell) => cell.kind !== "number" && cell.numbers?.[mark] && cell.numbers[mark].form !== "zeros",
  );
  const takesWeak = isKnown || numbers.some((cell) => cell.numbers?.[mark]?.hasFraction && !cell.ambiguousMark);
  return { fits: numbers.filter((cell) => takesWeak || !isWeak(cell, mark)), takesWeak };
}

/** The cells that are numbers under this mark alone. */
export const proofsOf = (cells: ColumnStats, mark: DecimalMark): ColumnStats =>
  numbersUnder(cells, mark).fits.filter(({ numbers }) => !numbers?.[otherMark(mark)]);

/** The marks with which some cell has decimals, beyond doubt. */
export const provenByFractions = (cells: ColumnStats): DecimalMark[] =>
  DECIMAL_MARKS.filter((mark) =>
    proofsOf(cells, mark).some(({ numbers }) => numbers?.[mark]?.hasFraction && numbers[mark].form === "plain"),
  );

/** The marks that cells prove, that of the most numbers first. */
export function provenMarks(cells: ColumnStats, preferred: DecimalMark = "."): DecimalMark[] {
  const size = (mark: DecimalMark): number => cellCount(numbersUnder(cells, mark).fits);
  const proven = [preferred, otherMark(preferred)].filter((mark) => proofsOf(cells, mark).length > 0);
  return proven.sort((a, b) => size(b) - size(a));
}

export const DEFAULT_MARK: Mark = { value: ".", source: "guessed", basis: "default" };

/** Whether a mark is only the usual one. That is too little to say what `1,234` or `555 123` is. */
export const isAssumed = (mark: Mark): boolean =>
  mark.basis === "convention" || mark.basis === "default" || (isUncertain(mark) && mark.value === ".");

/** The mark of ambiguous cells that nothing in their own column decides. `known` is what their file suggests. */
function inheritedMark(cells: ColumnStats, ambiguous: ColumnStats, known: Mark): Mark {
  const example = ambiguous[0]?.first.text;
  if (ambiguous.every((cell) => cell.ambiguousMark === "," && hasPointCurrency(cell))) {
    const isUnproven = isAssumed(known) || known.basis === "delimiter" || known.isAmbiguous;
    if (isUnproven) return { value: ".", source: "proven", basis: "convention", example };
    if (known.value === ",") return { value: ",", source: "guessed", basis: "other-columns", example };
  }
  // Semicolons are enough to guess the mark of amounts, but a column of bare numbers is not guessed at.
  const areBareInSemicolons =
    known.basis === "delimiter" && cells.every(({ numbers }) => numbers?.["."]?.form === "plain");
  // A point can be assumed in `1.234`, but not in `1,234` or `1.234 €`.
  const needsProof = (cell: CellGroup): boolean => cell.ambiguousMark === "," || cell.currency !== undefined;
  const isOpen = (cell: CellGroup): boolean =>
    known.isAmbiguous || areBareInSemicolons || (isAssumed(known) && needsProof(cell));
  const open = ambiguous.find(isOpen);
  if (open) return { ...known, value: ".", source: "guessed", example: open.first.text, isAmbiguous: true };
  // Other columns are too little proof to read `1.234 €` with decimals, or `$1.125` with thousands.
  const usualMark = (cell: CellGroup): DecimalMark => (hasPointCurrency(cell) ? "." : ",");
  const unusual = ambiguous.find(
    (cell) => cell.currency && cell.ambiguousMark === "." && usualMark(cell) !== known.value,
  );
  return unusual && known.source === "proven"
    ? { value: known.value, source: "guessed", basis: "currency", example: unusual.first.text }
    : { ...known, example };
}

/** The mark of ambiguous cells beside others that prove `value`. After stacking, those may be from another file. */
function markBesideProof(value: DecimalMark, example: string, known: Mark): Mark {
  const proven: Mark = { value, source: "proven", example };
  const guessed: Mark = { value, source: "guessed", basis: "other-files", example, file: known.file };
  if (!isReliedOn(known)) return proven;
  if (known.isAmbiguous) return known.basis === "other-files" ? guessed : proven;
  if (known.source === "guessed") return known.basis === "computed" ? { ...known, value, example } : guessed;
  return value === known.value ? proven : { value, source: "guessed", example, isAmbiguous: true };
}

/** `known` is what the recipe declares, what the file's other columns suggest, or what the column had in its file. */
export function inferMark(cells: ColumnStats, known: Mark = DEFAULT_MARK): Mark {
  const ambiguous = cells.filter(({ ambiguousMark, numbers }) => ambiguousMark && numbers?.["."]?.form !== "zeros");
  const example = ambiguous[0]?.first.text;
  const [proven, alsoProven] = provenMarks(cells, known.value);

  if (known.source === "declared" && !known.isAmbiguous) {
    const isContradicted = proven === otherMark(known.value) && alsoProven === undefined;
    return {
      ...known,
      example,
      contradiction: isContradicted ? proofsOf(cells, proven)[0]?.first.text : known.contradiction,
    };
  }
  if (example === undefined) {
    // Numbers that were stored as values still rest on the guess with which they were read.
    const keepsGuess = isDoubtful(known) && cells.some(({ kind }) => kind === "number");
    if (keepsGuess) return { ...known, value: proven ?? known.value, isAmbiguous: undefined };
    return proven ? { value: proven, source: "proven" } : { ...known, example, isAmbiguous: undefined };
  }
  if (proven && alsoProven)
    return { value: proven, source: "guessed", example, isAmbiguous: true, isConflict: known.isConflict };
  if (proven) return markBesideProof(proven, example, known);
  const wasDecidedInFile = isReliedOn(known) && !known.isAmbiguous;
  return wasDecidedInFile ? { ...known, example } : inheritedMark(cells, ambiguous, known);
}
