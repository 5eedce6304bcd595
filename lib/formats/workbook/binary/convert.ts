// The sheets of xls and xlsb, by SheetJS, which holds a whole workbook in memory and cannot be interrupted.
import { readFileSync } from "node:fs";
import * as sheetJs from "@e965/xlsx";
import * as codePages from "@e965/xlsx/dist/cpexcel";
import { messageOf, SluiceError } from "../../../values/errors.ts";
import { badWorkbook, encryptedWorkbook, type StoredSheet } from "../book.ts";
import { type Allowance, FormatList, GridWriter } from "../grid.ts";
import { builtInFormat, DAY_FORMAT, GENERAL, TIME_FORMAT } from "../number-format.ts";

export interface Conversion {
  readonly path: string;
  readonly kind: "xls" | "xlsb";
  /** Each sheet's grid goes to this path, with the sheet's number added. */
  readonly gridPath: string;
  readonly allowance: Allowance;
}

/** The streams of a compound file. SheetJS has no types for it. */
interface CompoundFile {
  readonly FileIndex: readonly { name: string; size: number; content?: Uint8Array }[];
}

const OTHER_DOCUMENTS: Readonly<Record<string, string>> = {
  worddocument: "a Word document",
  "powerpoint document": "a PowerPoint presentation",
  "__properties_version1.0": "an Outlook message",
};

const ERRORS: Readonly<Record<number, string>> = {
  0x00: "#NULL!",
  0x07: "#DIV/0!",
  0x0f: "#VALUE!",
  0x17: "#REF!",
  0x1d: "#NAME?",
  0x24: "#NUM!",
  0x2a: "#N/A",
};

/** SheetJS's codes for the built-in formats that follow the reader's country. */
const LOCAL_FORMATS: Readonly<Record<string, string>> = {
  "m/d/yy": DAY_FORMAT,
  "m/d/yy h:mm": builtInFormat(22),
  '"上午/下午 "hh"時"mm"分"ss"秒 "': builtInFormat(56),
};

const START_RECORDS = [0x0009, 0x0209, 0x0409, 0x0809];
const END_RECORD = 0x000a;
const SHEET_RECORD = 0x0085;
const PASSWORD_RECORD = 0x002f;
const RECORD_HEADER_BYTES = 4;

/** SheetJS gives what it can of a file that is cut short, so each sheet that is listed must be seen to end. */
function checkRecords(records: Buffer): void {
  let open = 0;
  let ended = 0;
  let listed = 0;
  let at = 0;
  for (; at + RECORD_HEADER_BYTES <= records.length; at += RECORD_HEADER_BYTES + records.readUInt16LE(at + 2)) {
    const type = records.readUInt16LE(at);
    if (type === PASSWORD_RECORD) throw encryptedWorkbook();
    if (type === SHEET_RECORD) listed++;
    if (START_RECORDS.includes(type)) open++;
    if (type === END_RECORD && --open === 0 && ++ended > listed) return;
  }
  throw new Error("it is cut short");
}

function recordsOf(bytes: Buffer): Buffer {
  if (START_RECORDS.includes(bytes.readUInt16LE(0))) return bytes;
  const { FileIndex: streams } = sheetJs.CFB.read(bytes, { type: "buffer" }) as CompoundFile;
  const named = (name: string): CompoundFile["FileIndex"][number] | undefined =>
    streams.find((stream) => stream.name.toLowerCase() === name);
  if (named("encryptedpackage")) throw encryptedWorkbook();
  const other = Object.keys(OTHER_DOCUMENTS).find(named);
  const content = (named("workbook") ?? named("book"))?.content;
  if (other && (content === undefined || streams[1]?.name !== "Workbook"))
    throw new SluiceError("unknown-format", `the file is ${OTHER_DOCUMENTS[other]}. Export its table as CSV or xlsx.`);
  if (content === undefined) throw new Error("it has no sheet");
  return Buffer.from(content);
}

function rowsOf(sheet: sheetJs.WorkSheet): sheetJs.CellObject[][] {
  return (sheet["!data"] as sheetJs.CellObject[][] | undefined) ?? [];
}

function lacksFormats({ Sheets }: sheetJs.WorkBook): boolean {
  const lacks = (cell: sheetJs.CellObject): boolean => cell.t === "n" && cell.z === undefined;
  return Object.values(Sheets).some((sheet) => rowsOf(sheet).some((cells) => cells.some(lacks)));
}

/** SheetJS gives no code for the built-in dates of East Asia, but shows them as American ones. */
function formatOf({ z: code, w: shown = "" }: sheetJs.CellObject): string {
  if (code !== undefined) return LOCAL_FORMATS[code] ?? String(code);
  if (/^\d+\/\d+\/\d+$/.test(shown)) return DAY_FORMAT;
  return /^\d+:\d\d/.test(shown) ? TIME_FORMAT : GENERAL;
}

function parse({ path, kind }: Conversion): sheetJs.WorkBook {
  sheetJs.set_cptable(codePages);
  const bytes = readFileSync(path);
  try {
    if (kind === "xls") checkRecords(recordsOf(bytes));
    const options = { dense: true, cellNF: true, cellHTML: false };
    // Showing every cell is slow, and seldom needed.
    const book = sheetJs.read(bytes, { ...options, cellText: false });
    return lacksFormats(book) ? sheetJs.read(bytes, options) : book;
  } catch (error) {
    throw error instanceof SluiceError ? error : badWorkbook(kind, `it is damaged (${messageOf(error)})`, error);
  }
}

function fill(grid: GridWriter, sheet: sheetJs.WorkSheet, formats: FormatList): void {
  // Both lists have holes, which `forEach` passes over.
  rowsOf(sheet).forEach((cells, row) => {
    grid.startRow(row + 1);
    cells.forEach((cell, column) => {
      const { t: type, v: value = null, f: formula } = cell;
      const isError = type === "e" || (type === "n" && !Number.isFinite(value));
      if (isError) return grid.setError(column, ERRORS[Number(value)] ?? "#NUM!");
      const formatIndex = formats.indexOf(formatOf(cell));
      // This turns half of a surrogate pair into U+FFFD.
      const stored = typeof value === "string" ? Buffer.from(value).toString() : (value as number | boolean | null);
      grid.setCell(column, stored, formatIndex, formula);
    });
    grid.endRow();
  });
  for (const { s: start, e: end } of sheet["!merges"] ?? [])
    grid.merge({ top: start.r + 1, bottom: end.r + 1, left: start.c, right: end.c });
}

export function convert(conversion: Conversion): StoredSheet[] {
  const book = parse(conversion);
  const formats = new FormatList();
  const is1904 = Boolean(book.Workbook?.WBProps?.date1904);
  return book.SheetNames.flatMap((name, index) => {
    const sheet = book.Sheets[name];
    if (sheet === undefined) throw badWorkbook(conversion.kind, `the sheet ${JSON.stringify(name)} is damaged`);
    if ((sheet["!type"] ?? "sheet") !== "sheet") return [];
    const grid = new GridWriter(`${conversion.gridPath}-${index}`, conversion.allowance);
    fill(grid, sheet, formats);
    const isHidden = Boolean(book.Workbook?.Sheets?.[index]?.Hidden);
    return [{ name, isHidden, grid: grid.finish({ codes: formats.codes, is1904 }) }];
  });
}
