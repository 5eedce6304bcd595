// A stored number, as its format makes it mean: a date, a padded code or just a number.
import { format as display } from "numfmt";
import { type Item, Spelled } from "../../../values/item.ts";
import { DURATION_FORMAT, type FormatKind, kindOfFormat } from "../number-format.ts";
import { isSumOfHours, momentOfSerial } from "../serial.ts";

export type NumberReader = (stored: number) => Item;

const MOST_REMEMBERED_DAYS = 20_000;
/** Past this length, a number printed to its places shows a double's noise. */
const MOST_PADDED_CHARACTERS = 16;

const plainNumber: NumberReader = (stored) => stored;

function dateOf(serial: number, kind: FormatKind, is1904: boolean): Item {
  if (kind === "time" && (serial < 0 || isSumOfHours(serial))) return durationReader(serial);
  const moment = momentOfSerial(serial, is1904);
  if (moment === undefined) return serial;
  const [day, time] = moment.split("T") as [string, string];
  if (kind === "time" && serial < 1) return time;
  return kind === "day" && time === "00:00:00" ? day : moment;
}

function dateReader(kind: FormatKind, is1904: boolean): NumberReader {
  const days = new Map<number, Item>();
  return (serial) => {
    const known = days.get(serial);
    if (known !== undefined) return known;
    const date = dateOf(serial, kind, is1904);
    if (Number.isInteger(serial) && days.size < MOST_REMEMBERED_DAYS) days.set(serial, date);
    return date;
  };
}

const durationReader: NumberReader = (days) => (days < 0 ? "-" : "") + display(DURATION_FORMAT, Math.abs(days));

function codeReader(format: string): NumberReader {
  const isZeros = /^0+$/.test(format);
  return (stored) => {
    if (!Number.isSafeInteger(stored)) return stored;
    return isZeros && stored >= 0 ? String(stored).padStart(format.length, "0") : display(format, stored);
  };
}

/** Keeps trailing zeros such as those of `1.50`, but never rounds a value to fit the format. */
function placesReader(places: number): NumberReader {
  return (stored) => {
    const text = stored.toFixed(places);
    const isPadded = text.endsWith("0") && text.length <= MOST_PADDED_CHARACTERS && Number(text) === stored;
    return isPadded ? new Spelled("number", String(stored), text) : stored;
  };
}

export function numberReader(format: string, is1904: boolean): NumberReader {
  const kind = kindOfFormat(format);
  if (kind === "duration") return durationReader;
  if (kind === "code") return codeReader(format);
  if (kind !== "number") return dateReader(kind, is1904);
  const places = /^0\.(0{1,20})$/.exec(format)?.[1]?.length;
  return places === undefined ? plainNumber : placesReader(places);
}
