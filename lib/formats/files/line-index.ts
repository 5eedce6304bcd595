/** Of `count` rising numbers, the index of the last that is at most `limit`; 0 when none is. */
export function lastAtMost(count: number, numberAt: (index: number) => number, limit: number): number {
  let low = 0;
  let high = count - 1;
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (numberAt(middle) <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Maps a row's position to its line. It stores only the rows whose line does not follow from the row before. */
export class LineIndex {
  readonly #positions: number[] = [];
  /** The line minus the position, from each of those rows on. */
  readonly #leads: number[] = [];
  #lead: number | undefined;

  /** Rows are added in order. */
  add(position: number, line: number): void {
    if (line - position === this.#lead) return;
    this.#positions.push(position);
    this.#leads.push((this.#lead = line - position));
  }

  readonly lineOf = (position: number): number => {
    const index = lastAtMost(this.#positions.length, (each) => this.#positions[each] as number, position);
    return position + (this.#leads[index] ?? 1);
  };
}
