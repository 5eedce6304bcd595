// A cell's XML as spreadsheets write it, read without the XML parser.
import { type Cursor, literal } from "./cursor.ts";

/** A `c` element's attributes and the text of its children. */
export interface XmlCell {
  column: number;
  type: string;
  /** -1 when it has none. */
  style: number;
  formula: string | undefined;
  /** A number only if that is the cell's type, or it is the index of a shared text. */
  value: string | number | undefined;
  inline: string | undefined;
}

const CELL_START = literal('<c r="');
const CELL_END = literal("</c>");
const QUOTE = literal('"');
const STYLE = literal(' s="');
const TYPE = literal(' t="');
const TYPES = ["s", "n", "inlineStr", "str", "b", "e"].map((name) => ({ name, bytes: literal(`${name}"`) }));
const TAG_END = literal(">");
const EMPTY_TAG_END = literal("/>");
const FORMULA_START = literal("<f");
const FORMULA_END = literal("</f>");
const VALUE_START = literal("<v>");
const VALUE_END = literal("</v>");
const INLINE_START = literal("<is>");
const INLINE_END = literal("</is>");

export function emptyCell(): XmlCell {
  return { column: 0, type: "n", style: -1, formula: undefined, value: undefined, inline: undefined };
}

function readType(cursor: Cursor, cell: XmlCell): boolean {
  for (const { name, bytes } of TYPES) {
    if (!cursor.skip(bytes)) continue;
    cell.type = name;
    return true;
  }
  return false;
}

function readAttributes(cursor: Cursor, cell: XmlCell): boolean {
  cell.column = cursor.column();
  cell.type = "n";
  cell.style = -1;
  if (cell.column < 0 || cursor.digits() < 0 || !cursor.skip(QUOTE)) return false;
  for (;;) {
    if (cursor.skip(STYLE)) {
      cell.style = cursor.digits();
      if (!cursor.skip(QUOTE)) return false;
    } else if (!cursor.skip(TYPE)) return true;
    else if (!readType(cursor, cell)) return false;
  }
}

function readFormula(cursor: Cursor, cell: XmlCell): boolean {
  const tag = cursor.restOfTag();
  if (tag !== undefined) cell.formula = tag === "empty" ? "" : cursor.content(FORMULA_END);
  return cell.formula !== undefined;
}

function readValue(cursor: Cursor, cell: XmlCell): boolean {
  const number = cell.type === "n" || cell.type === "s" ? cursor.decimal() : undefined;
  cell.value = number ?? cursor.content(VALUE_END);
  return number === undefined ? cell.value !== undefined : cursor.skip(VALUE_END);
}

function readChildren(cursor: Cursor, cell: XmlCell): boolean {
  if (cursor.skip(FORMULA_START) && !readFormula(cursor, cell)) return false;
  if (cursor.skip(VALUE_START)) return readValue(cursor, cell);
  if (!cursor.skip(INLINE_START)) return true;
  cell.inline = cursor.text();
  return cell.inline !== undefined && cursor.skip(INLINE_END);
}

/** Fill `cell` from the element that is next; false if that is no plain cell. */
export function readPlainCell(cursor: Cursor, cell: XmlCell): boolean {
  if (!cursor.skip(CELL_START) || !readAttributes(cursor, cell)) return false;
  cell.formula = undefined;
  cell.value = undefined;
  cell.inline = undefined;
  if (cursor.skip(TAG_END)) return readChildren(cursor, cell) && cursor.skip(CELL_END);
  cursor.skipSpace();
  return cursor.skip(EMPTY_TAG_END);
}
