// The decimal mark of a file as a whole, for those of its columns whose own cells prove none. Each other column has a vote.
import { DEFAULT_MARK, type Mark, proofsOf, provenByFractions, provenMarks } from "./decimal-mark.ts";
import { DECIMAL_MARKS, type DecimalMark } from "./numbers.ts";
import { cellCount, type CellGroup, type ColumnStats, type FileStats, isFilled } from "./stats.ts";

export interface FileMark extends Mark {
  /** A cell that proves it, if one does. */
  readonly proof?: string;
}

interface Vote {
  readonly mark: DecimalMark;
  readonly proof: string | undefined;
  /** How many of the column's filled cells are numbers. `plain`: all, and none has a unit. `most`: at least half. */
  readonly share: "plain" | "most" | "few";
  /** Only amounts prove it. */
  readonly hasUnits: boolean;
  /** Its numbers may only number a list, as `1.1` and `1.2` do. */
  readonly mayBeOutline: boolean;
}

function voteOf(stats: ColumnStats): Vote | undefined {
  const cells = stats.filter(isFilled);
  const [mark] = provenMarks(cells);
  // Beside `1,2,3`, the cell `1,2` is a list too.
  if (mark === undefined || cells.some(({ seriesMark }) => seriesMark === mark)) return undefined;
  const proofs = proofsOf(cells, mark);
  const isPlain = cells.every(({ numbers }) => numbers?.[mark]?.form === "plain");
  const isMost = 2 * cellCount(cells.filter(({ numbers, kind }) => numbers ?? kind === "number")) >= cellCount(cells);
  const isShort = ({ numbers, widths }: CellGroup): boolean =>
    numbers?.["."]?.form === "plain" && Math.max(...widths["."]) <= 2;
  // `08.30` is a time and `09.2026` a month, and so are the cells beside them.
  const hasCodes = cells.some(({ numbers }) => numbers?.[mark]?.form === "zeros" && numbers[mark].hasFraction);
  return {
    mark,
    hasUnits: proofs.every(({ numbers }) => numbers?.[mark]?.form !== "plain"),
    proof: proofs[0]?.first.text,
    share: isPlain ? "plain" : isMost && !hasCodes ? "most" : "few",
    mayBeOutline: proofs.every(isShort) && proofs.some((cell) => cell.mayBeOutline),
  };
}

const unanimousMark = (votes: readonly Vote[]): DecimalMark | undefined =>
  DECIMAL_MARKS.find((mark) => votes.length > 0 && votes.every((vote) => vote.mark === mark));

function markOfDelimiter(delimiter: string | undefined): Mark {
  if (delimiter === ",") return { value: ".", source: "proven", basis: "convention" };
  return delimiter === ";" ? { value: ",", source: "guessed", basis: "delimiter" } : DEFAULT_MARK;
}

export function inferFileMark({ columns, delimiter }: FileStats): FileMark {
  const all = columns.flatMap(([, stats]) => voteOf(stats) ?? []);
  const votes = all.filter(({ share }) => share !== "few");
  const plainVotes = votes.filter(({ share }) => share === "plain");
  const value = unanimousMark(votes) ?? unanimousMark(plainVotes);
  if (value === undefined) {
    // A few numbers in a column of text cannot choose the mark, but they can make the usual one a guess.
    const usual = markOfDelimiter(delimiter);
    const isDisputed = votes.length === 0 && all.some(({ mark }) => mark !== usual.value);
    return isDisputed ? { ...usual, source: "guessed" } : usual;
  }
  if (delimiter === ";" && votes.every((vote) => vote.mayBeOutline))
    return { value, source: "guessed", basis: "outline-numbers" };

  // Amounts are often copied in from elsewhere, so they cannot overrule the point of a comma-separated file.
  if (delimiter === "," && value === "," && votes.every(({ hasUnits }) => hasUnits))
    return { ...markOfDelimiter(delimiter), source: "guessed" };
  const needsNoProof = delimiter === "," && value === ".";
  const isWeakComma = delimiter === "," && plainVotes.length === 0;
  const isProven = needsNoProof || (unanimousMark(votes) !== undefined && !isWeakComma);
  if (!isProven) return { value, source: "guessed", basis: "other-columns" };
  return { value, source: "proven", proof: votes.find((vote) => vote.mark === value && !vote.mayBeOutline)?.proof };
}

/** The mark with which a file's fractions are written, if it shows one. It decides how numbers are written, never read. */
export function markShownBy({ columns, delimiter }: FileStats): DecimalMark | undefined {
  const marks = columns.flatMap(([, stats]) => provenByFractions(stats));
  return DECIMAL_MARKS.find((mark) => marks.includes(mark)) ?? (delimiter === ";" ? "," : undefined);
}
