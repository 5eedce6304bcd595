// Which decimal mark a column has. In order: the recipe's, the one that its cells prove, and that of its file.
import { hasPointCurrency } from "./declare.ts";
import type { Format } from "./formats.ts";
import { DECIMAL_MARKS, type DecimalMark, otherMark, WEAK_SEPARATORS } from "./numbers.ts";
import { type CellGroup, type ColumnStats, countOf, isFilled } from "./stats.ts";

type Mark = Format<DecimalMark>;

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
const proofsOf = (cells: ColumnStats, mark: DecimalMark): ColumnStats =>
  numbersUnder(cells, mark).fits.filter(({ numbers }) => !numbers?.[otherMark(mark)]);

/** The marks with which some cell has decimals, beyond doubt. */
export const provenByFractions = (cells: ColumnStats): DecimalMark[] =>
  DECIMAL_MARKS.filter((mark) =>
    proofsOf(cells, mark).some(({ numbers }) => numbers?.[mark]?.hasFraction && numbers[mark].form === "plain"),
  );

/** The marks that cells prove, that of the most numbers first. */
function provenMarks(cells: ColumnStats, preferred: DecimalMark = "."): DecimalMark[] {
  const size = (mark: DecimalMark): number => countOf(numbersUnder(cells, mark).fits);
  const proven = [preferred, otherMark(preferred)].filter((mark) => proofsOf(cells, mark).length > 0);
  return proven.sort((a, b) => size(b) - size(a));
}

const DEFAULT_MARK: Mark = { value: ".", source: "guessed", basis: "default" };

function markOfDelimiter(delimiter: string | undefined): Mark {
  if (delimiter === ",") return { value: ".", source: "proven", basis: "convention" };
  return delimiter === ";" ? { value: ",", source: "guessed", basis: "delimiter" } : DEFAULT_MARK;
}

/** Whether nothing but habit speaks for a mark, so that it cannot say what `1,234` or `555 123` is. */
export const isAssumed = ({ basis }: Mark): boolean => basis === "convention" || basis === "default";

/** What one column says about the decimal mark of the others in its file. */
interface Vote {
  readonly mark: DecimalMark;
  readonly proof: string;
  /** `plain`: it has only plain numbers. `most`: at least half of its cells are numbers. */
  readonly share: "plain" | "most" | "few";
  /** Its numbers may only count the rows, as `1.1` and `1.2` do. */
  readonly mayBeOutline: boolean;
}

function voteOf(stats: ColumnStats): Vote[] {
  const cells = stats.filter(isFilled);
  const [mark] = provenMarks(cells);
  if (mark === undefined || cells.some(({ seriesMark }) => seriesMark === mark)) return [];
  const proofs = proofsOf(cells, mark);
  const isPlain = cells.every(({ numbers }) => numbers?.[mark]?.form === "plain");
  const isMost = 2 * countOf(cells.filter(({ numbers, kind }) => numbers ?? kind === "number")) >= countOf(cells);
  const isShort = ({ numbers, widths }: CellGroup): boolean =>
    numbers?.["."]?.form === "plain" && Math.max(...widths["."]) <= 2;
  const mayBeOutline = proofs.every(isShort) && proofs.some((cell) => cell.mayBeOutline);
  return [
    { mark, proof: proofs[0]?.first.text ?? "", share: isPlain ? "plain" : isMost ? "most" : "few", mayBeOutline },
  ];
}

const sharedMark = (votes: readonly Vote[]): DecimalMark | undefined =>
  DECIMAL_MARKS.find((mark) => votes.length > 0 && votes.every((vote) => vote.mark === mark));

/** The mark for those columns of a file that prove none themselves, and the cell that proves it, if one does. */
export function inferFileMark(
  columns: readonly ColumnStats[],
  delimiter: string | undefined,
): Mark & { proof?: string } {
  const all = columns.flatMap(voteOf);
  const votes = all.filter(({ share }) => share !== "few");
  const plain = votes.filter(({ share }) => share === "plain");
  const usual = markOfDelimiter(delimiter);
  const value = sharedMark(votes) ?? sharedMark(plain);
  if (value === undefined) {
    const isDisputed = votes.length === 0 && all.some(({ mark }) => mark !== usual.value);
    return isDisputed ? { ...usual, source: "guessed" } : usual;
  }
  if (delimiter === ";" && votes.every((vote) => vote.mayBeOutline))
    return { value, source: "guessed", basis: "outline-numbers" };
  // In a comma-separated file a point needs no proof, and a comma needs a column that is clearly numbers.
  const isProven =
    delimiter === "," && value === "."
      ? true
      : sharedMark(votes) !== undefined && (delimiter !== "," || plain.length > 0);
  if (!isProven) return { value, source: "guessed", basis: "other-columns" };
  return { value, source: "proven", proof: votes.find((vote) => vote.mark === value && !vote.mayBeOutline)?.proof };
}

/** The mark of cells that prove none. `example` is the first of the `ambiguous` ones. */
function inheritedMark(cells: ColumnStats, ambiguous: ColumnStats, known: Mark): Mark {
  const example = ambiguous[0]?.first.text;
  if (example === undefined) return { ...known, example, isAmbiguous: undefined };
  const isByHabit = isAssumed(known) || known.basis === "delimiter" || known.isAmbiguous;
  const areDollars = ambiguous.every((cell) => cell.ambiguousMark === "," && hasPointCurrency(cell));
  if (areDollars && isByHabit) return { value: ".", source: "proven", basis: "convention", example };
  if (areDollars && known.value === ",") return { value: ",", source: "guessed", basis: "other-columns", example };

  const hasTwoReadings = (cell: CellGroup): boolean => cell.ambiguousMark === "," || cell.currency !== undefined;
  const arePlain = cells.every(({ numbers }) => numbers?.["."]?.form === "plain");
  const doubt =
    known.isAmbiguous || (known.basis === "delimiter" && arePlain)
      ? ambiguous[0]
      : isAssumed(known)
        ? ambiguous.find(hasTwoReadings)
        : undefined;
  return doubt
    ? { ...known, value: ".", source: "guessed", example: doubt.first.text, isAmbiguous: true }
    : { ...known, example };
}

/** `known` is what the recipe declares, what the file's other columns suggest, or what the column had in its file. */
export function inferMark(cells: ColumnStats, known: Mark = DEFAULT_MARK): Mark {
  const ambiguous = cells.filter(({ ambiguousMark, numbers }) => ambiguousMark && numbers?.["."]?.form !== "zeros");
  const example = ambiguous[0]?.first.text;
  const [proven, alsoProven] = provenMarks(cells, known.value);

  if (known.source === "declared" && !known.isAmbiguous) {
    const isAgainst = proven !== undefined && proven !== known.value && alsoProven === undefined;
    const contradiction = isAgainst ? proofsOf(cells, proven)[0]?.first.text : known.contradiction;
    return { ...known, example, contradiction };
  }
  const hasStoredNumbers = cells.some(({ kind }) => kind === "number");
  if (example === undefined && hasStoredNumbers && known.source === "guessed" && known.example !== undefined)
    return { ...known, value: proven ?? known.value, isAmbiguous: undefined };
  if (proven === undefined) {
    const isDecided = known.example !== undefined && !known.isAmbiguous && example !== undefined;
    return isDecided ? { ...known, example } : inheritedMark(cells, ambiguous, known);
  }

  // Cells from another file or column may have been put beside the ambiguous ones, and prove nothing about them.
  const wasRead =
    known.example !== undefined && example !== undefined && (!known.isAmbiguous || known.basis === "other-files");
  const isContested =
    alsoProven !== undefined || (wasRead && !known.isAmbiguous && known.source === "proven" && proven !== known.value);
  if (isContested && example !== undefined) return { value: proven, source: "guessed", example, isAmbiguous: true };
  if (wasRead && (known.source === "guessed" || known.isAmbiguous))
    return { value: proven, source: "guessed", basis: "other-files", example, file: known.file };
  return { value: proven, source: "proven", example };
}
