// One parser for each type. JavaScript calls its `parse`. SQL matches its `pattern` before it converts a text
// (table/types/). The scanner has no grammar of its own: it shows one cell of each pattern to `parse` (collector.ts).
import { DATE_FORMATS, dateParser, type DateParser, type DateType, likelyFormats, type ParsedDate } from "./dates.ts";
import { numberParser, type NumberParser, type NumberType } from "./numbers.ts";

/** A warm function meets the formats of many recipes. */
const MOST_CACHED = 4 * DATE_FORMATS.length;

const parsers = new Map<string, NumberParser | DateParser>();

export function parserFor(type: NumberType): NumberParser;
export function parserFor(type: DateType): DateParser;
export function parserFor(type: NumberType | DateType): NumberParser | DateParser {
  const key = type.type === "date" ? type.format : `number${type.decimal}${type.takesLeadingZeros}${type.separators}`;
  let parser = parsers.get(key);
  if (parser === undefined) {
    if (parsers.size >= MOST_CACHED) parsers.clear();
    parsers.set(key, (parser = type.type === "date" ? dateParser(type) : numberParser(type)));
  }
  return parser;
}

export const parseDate = (trimmed: string, format: string): ParsedDate | undefined =>
  parserFor({ type: "date", format }).parse(trimmed);

/** Each format in which a text is a date, the declared one first, with that date. */
export function datesIn(trimmed: string, declared?: string): [format: string, date: ParsedDate][] {
  const usual = likelyFormats(trimmed);
  const formats = declared === undefined ? usual : [declared, ...usual.filter((format) => format !== declared)];
  return formats.flatMap((format): [string, ParsedDate][] => {
    const date = parseDate(trimmed, format);
    return date ? [[format, date]] : [];
  });
}
