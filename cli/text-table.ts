// `--to table`: aligned columns for reading.
import { writeText } from "../lib/formats/files/line-file.ts";
import { isNull, isRecord, type Item, numeralOf, textOf } from "../lib/values/item.ts";
import { toJson } from "../lib/values/json-write.ts";
import { entriesOf } from "../lib/values/record.ts";

/** A longer cell is shown whole, but does not widen its column. */
const WIDEST = 60;
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]|\p{Emoji_Presentation}/u;

/** How many of a terminal's columns a text takes. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text].reduce((width, char) => width + (/\p{Mark}|\p{Cf}/u.test(char) ? 0 : WIDE.test(char) ? 2 : 1), 0);
}

/** Control characters are shown as escapes, so that a cell cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (char) =>
    char === "\n" ? "\\n" : `\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

function cellText(value: Item | undefined): string {
  return value === undefined || value === null
    ? ""
    : printable(textOf(value) ?? (isNull(value) ? String(value) : toJson(value)));
}

/** `items` is read twice: once to measure the columns. */
function* tableLines(items: Iterable<Item>): Generator<string> {
  const cellsOf = (item: Item): [string, Item][] => (isRecord(item) ? entriesOf(item) : [["value", item]]);
  const columns = new Map<string, { width: number; isNumeric: boolean }>();
  for (const item of items) {
    for (const [name, value] of cellsOf(item)) {
      const { width, isNumeric } = columns.get(name) ?? { width: widthOf(printable(name)), isNumeric: true };
      const widened = Math.max(width, Math.min(WIDEST, widthOf(cellText(value))));
      columns.set(name, { width: widened, isNumeric: isNumeric && (isNull(value) || numeralOf(value) !== undefined) });
    }
  }
  const line = (textFor: (name: string, width: number) => string): string => {
    const cells = [...columns].map(([name, { width, isNumeric }]) => {
      const text = textFor(name, width);
      const padding = " ".repeat(Math.max(0, width - widthOf(text)));
      return isNumeric ? padding + text : text + padding;
    });
    return `${cells.join("  ").trimEnd()}\n`;
  };
  if (columns.size > 0) yield line(printable) + line((_, width) => "─".repeat(width));
  for (const item of items) {
    const cells = new Map(cellsOf(item));
    yield line((name) => cellText(cells.get(name)));
  }
}

export function textTable(items: Iterable<Item>): string {
  return [...tableLines(items)].join("");
}

export function writeTextTable(items: Iterable<Item>, path: string): void {
  writeText(path, (writer) => {
    for (const line of tableLines(items)) writer.write(line);
  });
}
