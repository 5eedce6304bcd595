// Which delimiter, quote and escape the first lines of a file use.
import type { InputOptions } from "../options.ts";
import type { Line } from "../text/blocks.ts";
import { linesIn, type TextFile } from "../text/file.ts";
import { type Dialect, isBlank, type Row, rowsOf } from "./records.ts";

/** Of equally good ones the first wins, as a comma is the likeliest to be part of the data. */
const DELIMITERS = ["\t", ";", "|", ","];
const SAMPLE = { lines: 200, characters: 1 << 16, leastLines: 5, mostLines: 100_000 };

/** Enough of a file's start to judge it by. Skipped and empty lines do not count toward that. */
export function firstLines(text: TextFile, skip = 0): Line[] {
  const lines: Line[] = [];
  let size = 0;
  let count = 0;
  for (const line of linesIn(text)) {
    if (lines.push(line) > skip && /[^\s,;|]/.test(line[0])) [size, count] = [size + line[0].length, count + 1];
    const isEnough = count >= SAMPLE.lines || (size > SAMPLE.characters && count >= SAMPLE.leastLines);
    if (isEnough || lines.length > skip + SAMPLE.mostLines) break;
  }
  return lines;
}

export interface Sniffed {
  readonly dialect: Dialect;
  /** Lines before the first of `rows`. */
  readonly skip: number;
  readonly rows: readonly Row[];
  /** The commonest number of cells, and the share of rows that have it. */
  readonly width: number;
  readonly agreement: number;
  readonly score: number;
  /** Set when the lines that were skipped unasked are notes. */
  readonly isBelowNotes?: boolean;
}

function judge(lines: readonly Line[], dialect: Dialect, skip: number): Sniffed {
  const rows = [...rowsOf(lines, dialect, skip)];
  const filled = rows.filter(({ cells }) => !isBlank(cells));
  const counts = new Map<number, number>();
  for (const { cells, fault } of filled) if (!fault) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const wide = [...counts].filter(([cells]) => cells > 1);
  const [width, count] = (wide.length > 0 ? wide : [...counts]).reduce(
    (most, each) => (each[1] > most[1] ? each : most),
    [1, 0],
  );
  const share = (test: (row: Row) => boolean): number => filled.filter(test).length / (filled.length || 1);
  // Cells that still hold their quotes or escapes were cut in the wrong places.
  const isMangled = (cell: string): boolean => /^"|\\["']/.test(cell) && !/^".*"$/s.test(cell);
  const agreement = count / (filled.length || 1);
  const score =
    width === 1
      ? 0
      : 0.6 * agreement +
        0.4 * share(({ cells, fault }) => !fault && cells.length > 1) -
        0.05 * share(({ cells, strayQuotes }) => strayQuotes > 0 || cells.some(isMangled));
  return { dialect, skip, rows, width, agreement, score };
}

/** `'a','b'` is quoting, but one `'tis` is not: a whole column must be quoted, or the rows must line up better. */
function quotesAColumn({ rows, dialect }: Sniffed): boolean {
  const filled = rows.filter(({ cells }) => !isBlank(cells));
  const quoted = filled.filter(({ quotedCells, fault }) => quotedCells > 0 && !fault);
  const guards = quoted.some(
    ({ cells, lineCount }) => lineCount === 1 && cells.some((cell) => cell.includes(dialect.delimiter)),
  );
  return (
    quoted.length > 0 &&
    filled.every(({ fault }) => !fault) &&
    (guards || quoted.length >= Math.max(2, filled.length - 1))
  );
}

function withQuoting(lines: readonly Line[], delimiter: string, options: InputOptions, skip: number): Sniffed {
  const has = (text: string): boolean => lines.some(([line]) => line.includes(text));
  const under = (quote: string): Sniffed => {
    const plain = judge(lines, { delimiter, quote, backslash: false, spaced: false, comment: options.comment }, skip);
    const escaping = has("\\") ? judge(lines, { ...plain.dialect, backslash: true }, skip) : plain;
    return escaping.agreement > plain.agreement ? escaping : plain;
  };
  const usual = under(options.quote ?? '"');
  if (options.quote !== undefined) return usual;
  const single = has("'") ? under("'") : undefined;
  if (
    single &&
    single.agreement >= usual.agreement &&
    quotesAColumn(single) &&
    !(quotesAColumn(usual) && single.agreement === usual.agreement)
  )
    return single;
  // Tab-separated files often have no quoting at all.
  const bare = delimiter === "\t" && usual.rows.some(({ fault }) => fault) ? under("") : undefined;
  return bare?.agreement === 1 ? bare : usual;
}

/** A first row of one cell above rows such as `1,50` or `Smith, Jo` is a header, and the comma is part of the data. */
function isOneColumn({ rows, dialect }: Sniffed): boolean {
  const start = rows.findIndex(({ cells }) => !isBlank(cells));
  const [first, second] = rows.slice(start);
  if (first?.cells.length !== 1 || second === undefined || isBlank(second.cells)) return false;
  const split = rows.filter(({ cells }) => cells.length > 1);
  const isProse = split.every(({ cells }) => cells.slice(1).every((cell) => cell.startsWith(" ")));
  const isNumbers = dialect.delimiter === "," && split.every(({ text }) => /^-?[\d.]+(,[\d.]+)+$/.test(text));
  return isProse || isNumbers || (second.cells.length === 1 && split.length < rows.length / 2);
}

function sniffAll(lines: readonly Line[], options: InputOptions, preferred: string): Sniffed {
  const declared = /^"?sep=([^"])"?[,;\t]*$/i.exec(lines[0]?.[0] ?? "")?.[1];
  const skip = options.skip ?? (declared ? 1 : 0);
  const given = options.delimiter?.replace(/^(\\t|tab)$/, "\t") ?? declared;
  if (given !== undefined) return withQuoting(lines, given, options, skip);
  const present = DELIMITERS.filter(
    (delimiter) => delimiter === preferred || lines.some(([line]) => line.includes(delimiter)),
  );
  const tried = present.map((delimiter) => withQuoting(lines, delimiter, options, skip));
  const isBetter = (a: Sniffed, b: Sniffed): boolean =>
    Math.abs(a.score - b.score) > 1e-9 ? a.score > b.score : a.width > b.width && b.dialect.delimiter !== "\t";
  const best = tried.reduce((most, each) => (isBetter(each, most) ? each : most));
  if (best.width === 1 || isOneColumn(best)) {
    const unused = [preferred, ...DELIMITERS].find(
      (delimiter) => tried.find((each) => each.dialect.delimiter === delimiter)?.width === 1,
    );
    return withQuoting(lines, unused ?? "\t", options, skip);
  }
  const rows = best.rows.filter(({ cells }) => cells.length > 1 && !isBlank(cells));
  const { delimiter } = best.dialect;
  const isSpaced = ({ cells, quotedCells }: Row): boolean =>
    cells.slice(1).filter((cell) => cell !== "" && !cell.startsWith(" ")).length <= quotedCells;
  const spaced =
    rows.length > 1 &&
    rows.every(isSpaced) &&
    (rows[0]?.text.split(`${delimiter} `).length ?? 0) >= (rows[0]?.cells.length ?? 1);
  return spaced ? judge(lines, { ...best.dialect, spaced }, skip) : best;
}

/**
 * Detects the dialect below any leading `#` lines, if a table is there. The last such line may be its header:
 * `#id,name`.
 */
function belowNotes(lines: readonly Line[], options: InputOptions, preferred: string): Sniffed | undefined {
  const start = lines.findIndex(([text]) => !text.startsWith("#") && text.trim() !== "");
  const notes = lines.slice(0, Math.max(start, 0)).map(([text]) => text);
  const areFurtherDown = lines.slice(start).filter(([text]) => text.startsWith("#")).length > notes.length;
  if (areFurtherDown || !notes.some((text) => text.startsWith("#"))) return undefined;
  const below = sniffAll(lines, { ...options, skip: start }, preferred);
  const last = notes.at(-1)?.split(below.dialect.delimiter) ?? [];
  const isLastARow =
    last.length >= below.width && !isBlank(last.slice(1)) && !last.slice(1).every((cell) => cell.startsWith(" "));
  const skip = isLastARow ? start - 1 : start;
  if (below.width === 1 || skip === 0) return undefined;
  // Rows whose first cells start with `#`, such as order numbers, are no notes.
  const areRows = notes.every(
    (text) => !text.startsWith("# ") && text.split(below.dialect.delimiter).length === below.width,
  );
  return areRows ? undefined : { ...sniffAll(lines, { ...options, skip }, preferred), isBelowNotes: true };
}

/** `preferred` is the delimiter that the file's name or stated format suggests. */
export function sniffDialect(lines: readonly Line[], options: InputOptions, preferred: string): Sniffed {
  const mayHaveNotes = options.skip === undefined && options.comment === undefined && (options.header ?? true) === true;
  return (mayHaveNotes ? belowNotes(lines, options, preferred) : undefined) ?? sniffAll(lines, options, preferred);
}
