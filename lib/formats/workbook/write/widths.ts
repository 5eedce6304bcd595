// How wide a column must be. A spreadsheet shows a number that does not fit as `###`.
import { format as display } from "numfmt";
import { GENERAL, kindOfFormat } from "../number-format.ts";
import type { Cell } from "./cells.ts";

/** In digits of the default font. */
const LEAST_WIDTH = 6;
const MOST_WIDTH = 60;
const PADDING = 2;
/** For numbers in the rows that were not measured. */
const ROOM_TO_GROW = 4;
const BOLD_RATIO = 1.1;
/** Wednesday 30 September 2026 at 22:48, which has the longest names and no part of one digit. */
const WIDEST_DATE = 46_295.95;

const BROAD = /[A-Zmw@%&]/g;
const DOUBLE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;

function widthOfText(text: string): number {
  const start = text.slice(0, MOST_WIDTH);
  return start.length + 0.35 * (start.match(BROAD)?.length ?? 0) + (start.match(DOUBLE)?.length ?? 0);
}

function widthOfNumbers(format: string, numbers: readonly number[]): number {
  const kind = kindOfFormat(format);
  const least = numbers.reduce((a, b) => Math.min(a, b));
  const most = numbers.reduce((a, b) => Math.max(a, b));
  const widest = kind === "day" || kind === "moment" || kind === "time" ? [WIDEST_DATE] : [least, most];
  return Math.max(...widest.map((number) => widthOfText(display(format, number, { throws: false }))));
}

/** `isWhole` says that the column has no more cells than these. */
export function widthOf(name: string, cells: readonly Cell[], isWhole: boolean): number {
  const numbersByFormat = new Map<string, number[]>();
  const room = isWhole ? 0 : ROOM_TO_GROW;
  let width = BOLD_RATIO * widthOfText(name);
  for (const { type, stored, format } of cells) {
    if (format !== GENERAL) {
      if (!numbersByFormat.has(format)) numbersByFormat.set(format, []);
      numbersByFormat.get(format)?.push(Number(stored));
    } else if (type === "number") width = Math.max(width, stored.length + room);
    else if (type === "boolean") width = Math.max(width, widthOfText("FALSE"));
    else if (2 * stored.length > width) width = Math.max(width, widthOfText(stored));
  }
  for (const [format, numbers] of numbersByFormat) {
    const mayGrow = kindOfFormat(format) === "number";
    width = Math.max(width, widthOfNumbers(format, numbers) + (mayGrow ? room : 0));
  }
  return Math.min(MOST_WIDTH, Math.max(LEAST_WIDTH, Math.ceil(width) + PADDING));
}
