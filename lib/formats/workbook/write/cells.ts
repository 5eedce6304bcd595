// What an item is in a written sheet. It is a number or a date only if it reads back with the same value.
import { type Item, Spelled } from "../../../values/item.ts";
import { toJson } from "../../../values/json-write.ts";
import { partsOf } from "../../../values/numeral.ts";
import {
  DAY_FORMAT,
  type FormatKind,
  formatOfPlaces,
  GENERAL,
  isSoundFormat,
  kindOfFormat,
  MOMENT_FORMAT,
} from "../number-format.ts";
import { isSumOfHours, serialOfClock, serialOfIso } from "../serial.ts";

export interface ColumnToWrite {
  readonly name: string;
  /** A number format, such as `0.00` or `dd/mm/yyyy`, for those of its cells that it suits. */
  readonly format?: string;
  /**
   * By default a text becomes a date cell only if it would read back the same. With `dates`, so does any ISO date such
   * as `2026-03-05 10:00`. With `text`, none does.
   */
  readonly holds?: "dates" | "text";
}

export interface Cell {
  /** `digits` is the text of a number that a spreadsheet would round. */
  readonly type: "number" | "boolean" | "text" | "digits";
  readonly stored: string;
  readonly format: string;
}

/** A spreadsheet keeps this many digits of what is typed. */
const KEPT_DIGITS = 15;
/** From here on, the general format shows a whole number as `1.23457E+11`. */
const SHOWN_WITH_EXPONENT = 1e11;
const MOST_REMEMBERED_DAYS = 20_000;
const DAY_CHARACTERS = 10;

/** Dates, times and durations in the exact form that the workbook reader produces. */
const READ_BACK_DATE = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\d(?:\.(?!000)\d{3})?)?$/;
const READ_BACK_TIME = /^([01]\d|2[0-3]):\d\d:\d\d(\.(?!000)\d{3})?$/;
const READ_BACK_DURATION = /^(0|[1-9]\d*):\d\d:\d\d$/;

const textCell = (stored: string): Cell => ({ type: "text", stored, format: GENERAL });

function fitsDigits(numeral: string): boolean {
  if (numeral.length <= KEPT_DIGITS && !/e/i.test(numeral)) return true;
  const { digits, exponent } = partsOf(numeral);
  return digits.length + Math.max(exponent, 0) <= KEPT_DIGITS && exponent > -300;
}

/** The format that shows a number with the places and the grouping that it was written with. */
function formatAsWritten({ text, value }: Spelled): string | undefined {
  if (!/^ *-?\d[\d., \u00a0\u202f'’]*$/.test(text) || /e/i.test(value)) return undefined;
  const unsigned = text.trim().replace("-", "");
  const digits = unsigned.replace(/\D/g, "").length;
  const places = digits - String(Math.trunc(Math.abs(Number(value)))).length;
  if (places < 0 || places > KEPT_DIGITS || unsigned.startsWith("00")) return undefined;
  const separators = unsigned.length - digits;
  return formatOfPlaces(places, separators > Math.min(places, 1));
}

export class CellMaker {
  readonly #format: string;
  readonly #kind: FormatKind | undefined;
  readonly #holds: ColumnToWrite["holds"];
  readonly #days = new Map<string, Cell | undefined>();

  constructor({ format = GENERAL, holds }: ColumnToWrite) {
    this.#format = format;
    this.#kind = format !== GENERAL && isSoundFormat(format) ? kindOfFormat(format) : undefined;
    this.#holds = holds;
  }

  /** Undefined for an empty cell. */
  cellOf(item: Item): Cell | undefined {
    if (typeof item === "string") return this.#ofText(item);
    if (typeof item === "number") return this.#ofNumber(item);
    if (item === null) return undefined;
    if (typeof item === "boolean") return { type: "boolean", stored: item ? "1" : "0", format: GENERAL };
    return item instanceof Spelled ? this.#ofSpelled(item) : textCell(toJson(item));
  }

  #ofNumber(number: number): Cell {
    const stored = String(number);
    const isLongWhole = Math.abs(number) >= SHOWN_WITH_EXPONENT && /^-?\d+$/.test(stored);
    if (!isLongWhole) return this.#numberCell(stored, GENERAL);
    if (!fitsDigits(stored)) return { type: "digits", stored, format: GENERAL };
    return this.#numberCell(stored, formatOfPlaces(0));
  }

  #ofSpelled(item: Spelled): Cell | undefined {
    const { kind, value, text } = item;
    if (kind === "null") return undefined;
    if (kind === "digits" || kind === "cell") return textCell(text);
    // An instant from DuckDB is shown in UTC, with no zone, in every format.
    const iso = value === `${text}Z` ? text : value;
    // A date that cannot be a date cell is written as ISO text, to match the rest of its column when read back.
    if (kind === "date") return this.#ofDate(iso) ?? textCell(iso || text);
    if (!fitsDigits(value)) return { type: "digits", stored: text, format: GENERAL };
    return this.#numberCell(value, formatAsWritten(item) ?? GENERAL);
  }

  #numberCell(stored: string, ownFormat: string): Cell {
    return { type: "number", stored, format: this.#kind === "number" ? this.#format : ownFormat };
  }

  #ofText(text: string): Cell {
    if (this.#holds === "text") return textCell(text);
    const isDate = text[4] === "-" && (this.#holds === "dates" || READ_BACK_DATE.test(text));
    return (isDate ? this.#ofDate(text) : this.#ofClock(text)) ?? textCell(text);
  }

  #ofClock(text: string): Cell | undefined {
    if (this.#kind !== "time" && this.#kind !== "duration") return undefined;
    const serial = serialOfClock(text);
    if (serial === undefined) return undefined;
    // The text must be exactly what the reader will produce from the serial.
    const isDuration = this.#kind === "duration" || isSumOfHours(serial);
    const readsBackSame = isDuration ? READ_BACK_DURATION.test(text) : READ_BACK_TIME.test(text);
    return readsBackSame ? { type: "number", stored: String(serial), format: this.#format } : undefined;
  }

  #ofDate(iso: string): Cell | undefined {
    const known = this.#days.get(iso);
    if (known) return known;
    const serial = serialOfIso(iso);
    if (serial === undefined) return undefined;
    const cell: Cell = { type: "number", stored: String(serial), format: this.#dateFormat(iso, serial) };
    if (iso.length === DAY_CHARACTERS && this.#days.size < MOST_REMEMBERED_DAYS) this.#days.set(iso, cell);
    return cell;
  }

  /** At midnight, only the format says whether a date has a time. */
  #dateFormat(iso: string, serial: number): string {
    const showsDates = this.#kind === "day" || this.#kind === "moment" || this.#kind === "time";
    if (this.#holds === "dates" && showsDates) return this.#format;
    if (iso.length === DAY_CHARACTERS) return this.#kind === "day" ? this.#format : DAY_FORMAT;
    const suits = this.#kind === "moment" || (this.#kind === "day" && !Number.isInteger(serial));
    if (suits) return this.#format;
    return /\.\d*[1-9]/.test(iso) ? `${MOMENT_FORMAT}.000` : MOMENT_FORMAT;
  }
}
