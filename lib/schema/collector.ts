// Gathers a column's statistics in JavaScript, for readers and for the scanner. One cell of each pattern is parsed.
import { type CellGroup, type ColumnStats, groupOf, mergeGroups } from "./stats.ts";
import { type CellTraits, digitsThatMatter, NO_WIDTHS, traitsOfText, type Widths } from "./traits.ts";
import { isPlainlyWords } from "./words.ts";

/** What the cells with one pattern have in common. */
export interface CellPattern {
  readonly traits: CellTraits;
  readonly widths: Widths;
  /** It is the same for the same traits. */
  readonly key: string;
  readonly matters: ReturnType<typeof digitsThatMatter>;
}

const MOST_CACHED = 1 << 13;
const MOST_FORMATS = 16;

/** By declared date format, and then by a cell with a nine for each digit, or by the cell itself where its digits matter. */
const known = new Map<string | undefined, Map<string, CellPattern>>();

function parsed(cell: string, dateFormat: string | undefined, matters: CellPattern["matters"]): CellPattern {
  const [traits, widths] = traitsOfText(cell, "cell", dateFormat);
  return { traits, widths, key: JSON.stringify(traits), matters };
}

export function patternOf(cell: string, dateFormat: string | undefined): CellPattern {
  let patterns = known.get(dateFormat);
  if (patterns === undefined || patterns.size >= MOST_CACHED) {
    if (known.size >= MOST_FORMATS) known.clear();
    known.set(dateFormat, (patterns = new Map()));
  }
  const layout = cell.replace(/[1-9]|(?<=\d)0/g, "9");
  let pattern = patterns.get(layout);
  if (pattern === undefined)
    patterns.set(layout, (pattern = parsed(cell, dateFormat, digitsThatMatter(cell, dateFormat))));
  if (pattern.matters === undefined) return pattern;
  const exact = patterns.get(`\0${cell}`) ?? parsed(cell, dateFormat, pattern.matters);
  patterns.set(`\0${cell}`, exact);
  return exact;
}

export class StatsCollector {
  readonly #dateFormat: string | undefined;
  readonly #groups = new Map<string, { group: CellGroup; latest: CellPattern; count: number }>();

  constructor(dateFormat?: string) {
    this.#dateFormat = dateFormat;
  }

  add(cell: string): void {
    const isWords =
      /^[A-Za-z]/.test(cell) && cell[0] !== this.#dateFormat?.[0] && !cell.endsWith(" ") && isPlainlyWords(cell);
    this.groupFor(patternOf(isWords ? "words" : cell, this.#dateFormat), cell).count++;
  }

  /** The group that a cell is in, widened to cover it. The cell is not counted. */
  groupFor(pattern: CellPattern, text: string): { count: number } {
    const own = this.#groups.get(pattern.key);
    if (own && (own.latest === pattern || pattern.widths === NO_WIDTHS)) return own;
    const group = groupOf([pattern.traits, pattern.widths], 0, { text });
    const entry = own ?? { group, latest: pattern, count: 0 };
    this.#groups.set(pattern.key, Object.assign(entry, { group: mergeGroups(entry.group, group), latest: pattern }));
    return entry;
  }

  get stats(): ColumnStats {
    return Array.from(this.#groups.values(), ({ group, count }) => ({ ...group, count }));
  }
}

export function statsOfCells(cells: Iterable<string>, dateFormat?: string): ColumnStats {
  const collector = new StatsCollector(dateFormat);
  for (const cell of cells) collector.add(cell);
  return collector.stats;
}
