// Cell references such as `C7`. Columns count from 0 and lines from 1.

/** A rectangle of cells, with its edges. */
export interface Range {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
}

const LETTER_A = 65;

/** The column of `C` or `C7`; -1 when there are no letters. */
export function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= LETTER_A; at++) column = 26 * column + (reference.charCodeAt(at) & 31);
  return column - 1;
}

export function lettersOf(column: number): string {
  const before = column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : "";
  return before + String.fromCharCode(LETTER_A + (column % 26));
}

export function referenceOf(line: number, column: number): string {
  return `${lettersOf(column)}${line}`;
}

/** Of `B2:C7`; undefined for anything else. */
export function rangeOf(reference: string): Range | undefined {
  const match = /^([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)$/i.exec(reference.replaceAll("$", ""));
  if (match === null) return undefined;
  const [, left = "", top, right = "", bottom] = match;
  return { top: Number(top), bottom: Number(bottom), left: columnOf(left), right: columnOf(right) };
}
