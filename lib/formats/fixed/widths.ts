// Finding the columns of aligned text: they are parted where every line has a space.
import { SluiceError } from "../../values/errors.ts";

/** A line, one element a column of the screen. */
export type Letters = string | readonly string[];

interface Span {
  start: number;
  end: number;
}

/** A line of dashes under the header or above a total. */
export const RULE = /^[\s+|]*[-=_]{2}[-=_\s+|]*$/;

export function cut(letters: Letters, start: number, end?: number): string {
  return (typeof letters === "string" ? letters.slice(start, end) : letters.slice(start, end).join("")).trim();
}

/** Which positions some line has a letter in. */
export class Ink {
  readonly #isInked: boolean[] = [];

  add(letters: Letters): void {
    for (let at = 0; at < letters.length; at++) this.#isInked[at] ||= letters[at] !== " " && letters[at] !== "\u00a0";
  }

  has({ start, end }: Span): boolean {
    return this.#isInked.slice(start, end).includes(true);
  }

  spans(): Span[] {
    const spans: Span[] = [];
    this.#isInked.forEach((isInked, at) => {
      const last = spans.at(-1);
      if (isInked && last?.end === at) last.end++;
      else if (isInked) spans.push({ start: at, end: at + 1 });
    });
    return spans;
  }
}

function widthsUnknown(why: string): SluiceError {
  return new SluiceError("bad-widths", `the columns' widths cannot be found, as ${why}. Set input.widths.`, {
    option: "input.widths",
  });
}

/** Joins spans that are one space apart, if one has no name above it or only one has data below it. */
function joinedSpans(spans: readonly Span[], header: Letters, data: Ink): Span[] {
  const hasName = ({ start, end }: Span): boolean => cut(header, start, end) !== "";
  const hasData = data.spans().length > 0;
  const joined: Span[] = [];
  for (const span of spans) {
    const last = joined.at(-1);
    const isClose = last?.end === span.start - 1;
    const isHalfOfName = last && hasData && data.has(last) !== data.has(span);
    if (last && isClose && (!hasName(span) || !hasName(last) || isHalfOfName)) last.end = span.end;
    else joined.push({ ...span });
  }
  return joined;
}

export interface FoundWidths {
  readonly widths: number[];
  /** Whether a single space is all that parts two of the columns. */
  readonly isAmbiguous: boolean;
}

function widthsOf(spans: readonly Span[]): number[] {
  return spans.map(({ start, end }, index) => (spans[index + 1]?.start ?? end) - (index === 0 ? 0 : start));
}

/** `rule` is the line of dashes under the header, if there is one. */
export function findWidths(data: Ink, header: Letters | undefined, rule: string | undefined): FoundWidths {
  const all = new Ink();
  for (const { start, end } of data.spans()) all.add(" ".repeat(start) + "x".repeat(end - start));
  all.add(header ?? "");
  const isRuled = rule !== undefined && /[-=_] +[-=_]/.test(rule);
  if (isRuled) all.add(rule);
  const spans = header === undefined || isRuled ? all.spans() : joinedSpans(all.spans(), header, data);
  if (spans.length < 2) throw widthsUnknown("no position has a space in every line");
  const twoNames = spans.map(({ start, end }) => cut(header ?? "", start, end)).find((name) => name.includes("  "));
  if (twoNames)
    throw widthsUnknown(
      `some line has no space between ${twoNames
        .split(/ {2,}/, 2)
        .map((name) => JSON.stringify(name))
        .join(" and ")}`,
    );
  const isTight = spans.some(({ end }, index) => spans[index + 1]?.start === end + 1);
  return { widths: widthsOf(spans), isAmbiguous: isTight && !isRuled };
}
