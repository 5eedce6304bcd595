// The last row of an export often counts the rows above it, as `Rows:,2` and `TRAILER,2` do.
import { isFilled } from "./rows.ts";

const THINGS = "(?:rows?|records?|lines?|entries|items|transactions)";
const COUNT = `(?:row|record|line|item)[ _]?count|(?:total|number of|no\\.? of|#)[ _]?${THINGS}|anzahl (?:zeilen|datens[aä]tze)`;
/** Labels that say so outright. */
const STATED = new RegExp(`^(?:(?:${COUNT}|rows|records|lines|count|anzahl) ?[:=])$`, "i");
/** Labels that data may well have too. */
const POSSIBLE = new RegExp(`^(?:${COUNT}|${THINGS}|count|anzahl|trailer|footer|trl|eof|end of file)$`, "i");
const MOST_LABEL_CHARACTERS = 30;

export function mayLabelTrailer(cell: string): boolean {
  if (cell.length > MOST_LABEL_CHARACTERS) return false;
  const label = cell.trim();
  return STATED.test(label) || POSSIBLE.test(label);
}

/** Whether a row is a trailer: surely, perhaps, or not. `previous` is the last row of data. */
export function trailerKind(
  cells: readonly string[],
  previous: readonly string[],
  rowsAbove: number,
): "sure" | "ambiguous" | undefined {
  const column = cells.findIndex(isFilled);
  const label = cells[column]?.trim() ?? "";
  const above = previous[column]?.trim() ?? "";
  const endsDetails = label === "T" && above === "D";
  if (rowsAbove === 0 || label === above || !(endsDetails || mayLabelTrailer(label))) return undefined;
  const others = cells.slice(column + 1).filter(isFilled);
  const counts = others.filter((cell) => /^\s*\d[\d,.]*\s*$/.test(cell)).map((cell) => Number(cell.replace(/\D/g, "")));
  if (counts.length === 0 || others.some((cell) => /\p{L}/u.test(cell))) return undefined;
  // A count may take in the header and the trailer itself.
  const isCount = counts.some((count) => count >= rowsAbove && count <= rowsAbove + 2);
  // In a list of labels and values, every label has a colon.
  if (STATED.test(label) && !/[:=]$/.test(above)) return isCount ? "sure" : "ambiguous";
  return isCount ? "ambiguous" : undefined;
}
