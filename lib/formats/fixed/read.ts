// The format `fixed`: fixed-width text, in which each column takes the same characters of every line.
import { fix } from "../../values/problems/problem.ts";
import type { FormatContext } from "../context.ts";
import { type AddRow, readGrid } from "../grid.ts";
import { NOTE_START } from "../layout/body.ts";
import type { InputOptions } from "../options.ts";
import type { CellSource } from "../source.ts";
import { linesOf } from "../text/blocks.ts";
import { byBytes, byCharacters, type Counter, CutFinder, paddingOf } from "./lengths.ts";
import { cut, findWidths, Ink, type Letters, RULE } from "./widths.ts";

const MOST_TITLE_LINES = 10;
const MAY_BE_CUT =
  "it is shorter than the lines above it, so the file may be cut short. If it is whole, end it with a line break";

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
type KindedLine = [kind: Kind, text: string, isEnded: boolean];

/** Each line, and whether it is cut into cells, drawn as a rule, or one text. */
function* kindsOf(path: string, titles: number, { comment }: InputOptions, tick: () => void): Generator<KindedLine> {
  let line = 0;
  for (const [given, ending] of linesOf(path)) {
    tick();
    const text = given.startsWith("\f") ? given.slice(1) : given;
    const isComment = comment !== undefined && text.startsWith(comment);
    const isNote = NOTE_START.test(text) && !hasGap(text);
    const isWhole = ++line <= titles || isComment || isNote || text.trim() === "" || text === "\x1a";
    yield [RULE.test(text) ? "rule" : isWhole ? "whole" : "row", text, ending !== ""];
  }
}

function* rowsAmong(lines: Iterable<KindedLine>): Generator<string> {
  for (const [kind, text] of lines) if (kind === "row") yield text;
}

function counterFor(lines: Iterable<KindedLine>, { widths }: InputOptions, { warn }: FormatContext): Counter {
  const padding = paddingOf(rowsAmong(lines), widths);
  if (padding === "unsure") {
    const what = "the widths were counted in characters, though the lines may be padded by bytes";
    warn("widths-guessed", `${what}. Check the rows that have letters past ASCII.`);
  }
  return padding === "bytes" ? byBytes : byCharacters;
}

function guessWidths(
  lines: Iterable<KindedLine>,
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

export async function readFixed(path: string, options: InputOptions, context: FormatContext): Promise<CellSource> {
  const titles = titleLines(path, options);
  const lines = (): Iterable<KindedLine> => kindsOf(path, titles, options, context.tick);
  const count = counterFor(lines(), options, context);
  const widths = options.widths ?? guessWidths(lines(), count, options, context);
  let cutLine: { line: number; item: string[] } | undefined;
  const fill = (addRow: AddRow): void => {
    const cuts = new CutFinder();
    let isHeader = (options.header ?? true) === true;
    let line = 0;
    for (const [kind, text, isEnded] of lines()) {
      line++;
      if (kind !== "row") {
        addRow([kind === "rule" ? "" : text.trim()]);
        continue;
      }
      const letters = count(text);
      const isShort = !isEnded && cuts.isCut(letters);
      if (isShort && cuts.endInNumbers) cutLine = { line, item: cellsOf(letters, widths) };
      else addRow(cellsOf(letters, widths));
      if (isShort && !cuts.endInNumbers)
        context.warn("short-rows", `line ${line} was read, but ${MAY_BE_CUT}`, { line });
      if (!isHeader) cuts.add(letters);
      isHeader = false;
    }
  };
  const source = await readGrid(fill, { format: "fixed", widths: widths.join(", ") }, options, context);
  if (cutLine) context.reject({ ...cutLine, reason: MAY_BE_CUT });
  return source;
}
