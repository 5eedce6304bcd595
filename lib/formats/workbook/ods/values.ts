// The value of an OpenDocument cell, which its attributes hold with its type.
import type { StoredCell } from "../batches.ts";
import { storedNumber } from "../grid.ts";
import { DAY_FORMAT, DURATION_FORMAT, type FormatKind, GENERAL, MOMENT_FORMAT, TIME_FORMAT } from "../number-format.ts";
import type { Attributes } from "../package.ts";

export interface OdsValue {
  readonly stored: StoredCell;
  /** Set when the cell's own format would not give the value its type. */
  readonly format?: string;
}

const DURATION = /^(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/;
const DAY_SECONDS = 86_400;

function dateValue(iso: string, kind: FormatKind): OdsValue {
  const [, day, time = "00:00:00", fraction = "0"] =
    /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d)(\.\d+)?)?$/.exec(iso) ?? [];
  const ms = Date.parse(`${day}T${time}Z`) + Math.round(1000 * Number(fraction));
  if (day === undefined || Number.isNaN(ms)) return { stored: iso };
  const moment = new Date(ms).toISOString().replace(/(\.000)?Z$/, "");
  const isDay = kind !== "moment" && moment.endsWith("T00:00:00");
  const stored = isDay ? moment.slice(0, 10) : moment;
  if (kind === "day" || kind === "moment") return { stored };
  return { stored, format: isDay ? DAY_FORMAT : MOMENT_FORMAT };
}

function timeValue(duration: string, kind: FormatKind): OdsValue {
  const match = DURATION.exec(duration);
  if (match === null) return { stored: duration };
  const [, sign, days = 0, hours = 0, minutes = 0, seconds = 0] = match;
  const length = Number(days) + (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds)) / DAY_SECONDS;
  if (kind === "duration") return { stored: sign ? -length : length };
  if (sign || length >= 1) return { stored: sign ? -length : length, format: DURATION_FORMAT };
  return { stored: length, format: kind === "time" ? undefined : TIME_FORMAT };
}

/** `text` is what the cell shows, and `kind` is that of its format. */
export function valueOf(attributes: Attributes, text: string | undefined, kind: FormatKind): OdsValue {
  const number = attributes["office:value"];
  const date = attributes["office:date-value"];
  const time = attributes["office:time-value"];
  const truth = attributes["office:boolean-value"];
  const type = attributes["office:value-type"];
  if (type === "date" && date) return dateValue(date, kind);
  if (type === "time" && time) return timeValue(time, kind);
  if (type === "boolean" && truth) return { stored: truth === "true" || truth === "1" };
  // So LibreOffice saves a truth value that came from xlsx.
  if (/^of:=(TRUE|FALSE)\(\)$/.test(attributes["table:formula"] ?? "")) return { stored: number === "1" };
  if (type !== "string" && number) {
    const isNumberFormat = kind === "number" || kind === "code";
    return { stored: storedNumber(number), format: isNumberFormat ? undefined : GENERAL };
  }
  return { stored: attributes["office:string-value"] ?? text ?? null };
}
