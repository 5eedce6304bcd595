// The format `fixed`: fixed-width text, in which each column takes the same characters of every line.
import { NOTE_START } from "../layout/body.ts";
import { type AddRow, readGrid } from "../grid.ts";
import type { InputOptions } from "../options.ts";
import type { FormatContext } from "../context.ts";
import type { CellSource } from "../source.ts";
import { linesOf } from "../text/blocks.ts";
import { cut, findWidths, Ink, type Letters, RULE } from "./widths.ts";
import { fix } from "../../values/problems/problem.ts";

const MOST_TITLE_LINES = 10;
const PAST_ASCII = /[^\0-\x7f]/;
const SURROGATE = /[\ud800-\udfff]/;

/** How a line is counted: by its characters, or by the bytes that they take in UTF-8. */
type Counter = (text: string) => Letters;

const byCharacters: Counter = (text) => (SURROGATE.test(text) ? Array.from(text) : text);

const byBytes: Counter = (text) =>
  PAST_ASCII.test(text)
    ? Array.from(text).flatMap((letter) => [letter, ...Array<string>(Buffer.byteLength(letter) - 1).fill("")])
    : text;

const hasGap = (text: string): boolean => /\S {2,}\S/.test(text);

/** Titles are plain sentences, above a blank line or above lines that are set out in columns. */
function titleLines(path: string, { skip, header = true }: InputOptions): number {
  if (skip !== undefined || header !== true) return skip ?? 0;
  const first: string[] = [];
  for (const [text] of linesOf(path)) if (first.push(text) > MOST_TITLE_LINES) break;
  const start = first.findIndex((text) => hasGap(text) && !RULE.test(text));
  const above = first.slice(0, Math.max(start, 0));
  const lastBlank = above.findLastIndex((text) => text.trim() === "");
  const names = above.slice(lastBlank + 1).findLast((text) => !RULE.test(text));
  // A header whose names fill their columns has no gap either, but then a row of values comes next.
  const isHeaderAbove = names !== undefined && /(^| )[-+]?\d[\d.,/:-]*( |$)/.test(first[start] ?? "");
  return isHeaderAbove ? above.lastIndexOf(names) : above.length;
}

type Kind = "row" | "rule" | "whole";

/** Each line, and whether it is cut into cells, drawn as a rule, or one text. */
function* kindsOf(
  path: string,
  titles: number,
  { comment }: InputOptions,
  tick: () => void,
): Generator<[Kind, string]> {
  let line = 0;
  for (const [given] of linesOf(path)) {
    tick();
    const text = given.startsWith("\f") ? given.slice(1) : given;
    const isComment = comment !== undefined && text.startsWith(comment);
    const isNote = NOTE_START.test(text) && !hasGap(text);
    const isWhole = ++line <= titles || isComment || isNote || text.trim() === "" || text === "\x1a";
    yield [RULE.test(text) ? "rule" : isWhole ? "whole" : "row", text];
  }
}

/** A program that pads by bytes writes lines of one size, which differ in their number of characters. */
function counterFor(lines: Iterable<[Kind, string]>): Counter {
  let first: string | undefined;
  let isUneven = false;
  for (const [kind, text] of lines) {
    if (kind !== "row") continue;
    first ??= text;
    if (Buffer.byteLength(text) !== Buffer.byteLength(first)) return byCharacters;
    isUneven ||= text.length !== first.length;
  }
  return isUneven ? byBytes : byCharacters;
}

function guessWidths(
  lines: Iterable<[Kind, string]>,
  count: Counter,
  options: InputOptions,
  context: FormatContext,
): number[] {
  const { header: hasHeader = true } = options;
  const data = new Ink();
  let header: Letters | undefined;
  let rule: string | undefined;
  let rows = 0;
  for (const [kind, text] of lines) {
    if (kind === "rule" && rows === 1) rule = text;
    if (kind !== "row") continue;
    if (++rows === 1 && hasHeader === true) header = count(text);
    else data.add(count(text));
  }
  if (rows === 0) return [];
  const { widths, isAmbiguous } = findWidths(data, header, rule);
  if (isAmbiguous) {
    const found = `the widths were taken to be [${widths.join(", ")}], though only one space parts some columns`;
    context.warn("widths-guessed", `${found}. Set input.widths to settle it.`, {
      fixes: [fix("Keep these widths", "input.widths", [...widths])],
    });
  }
  return widths;
}

/** Text past the last column is one more cell, so that it is never dropped unseen. */
function cellsOf(letters: Letters, widths: readonly number[]): string[] {
  const cells: string[] = [];
  let at = 0;
  for (const width of widths) cells.push(cut(letters, at, (at += width)));
  const rest = at < letters.length ? cut(letters, at) : "";
  if (rest !== "") cells.push(rest);
  return cells;
}

export function readFixed(path: string, options: InputOptions, context: FormatContext): Promise<CellSource> {
  const titles = titleLines(path, options);
  const lines = (): Iterable<[Kind, string]> => kindsOf(path, titles, options, context.tick);
  const count = counterFor(lines());
  const widths = options.widths ?? guessWidths(lines(), count, options, context);
  const fill = (addRow: AddRow): void => {
    for (const [kind, text] of lines()) {
      if (kind === "row") addRow(cellsOf(count(text), widths));
      else addRow([kind === "rule" ? "" : text.trim()]);
    }
  };
  return readGrid(fill, { format: "fixed", widths: widths.join(", ") }, options, context);
}
