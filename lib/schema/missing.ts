// What a missing value is.

/** Among numbers or dates these mean "no value". They match exactly, once spaces around them are trimmed. */
export const MISSING_MARKERS: readonly string[] = ["NA", "N/A", "n/a", "#N/A", "null", "NULL", "NaN", "None", "-"];

/** Only spaces, as DuckDB's `trim` takes off. */
export function trimSpaces(cell: string): string {
  let start = 0;
  let end = cell.length;
  while (cell[start] === " ") start++;
  while (end > start && cell[end - 1] === " ") end--;
  return cell.slice(start, end);
}

export function isMissing(trimmed: string): boolean {
  return trimmed === "" || MISSING_MARKERS.includes(trimmed);
}
