// Items cross between JavaScript and DuckDB as "wire" JSON: ordinary JSON in which each `Spelled` value is a
// string, `<MARK><kind>|<value>|<text>`. DuckDB's JSON functions would round a long number but keep any string.
import { type Item, Spelled, type SpelledKind } from "./item.ts";
import { parseJson } from "./json-parse.ts";
import { type JsonStyle, toJson } from "./json-write.ts";
import { fieldsOf } from "./record.ts";

/** A Unicode noncharacter and a number drawn by this process, so that no user's text starts with it. */
export const MARK = `\uFDD0${Math.random().toString(36).slice(2)}:`;

const WIRE: JsonStyle = {
  spelled: ({ kind, value, text }) => JSON.stringify(`${MARK}${kind}|${value}|${text}`),
  fields: fieldsOf,
};

const MARKED = new RegExp(`^${MARK}(number|digits|null|date|cell)\\|([^|]*)\\|(.*)$`, "s");

function revive(text: string): Item {
  const match = text.startsWith(MARK) ? MARKED.exec(text) : null;
  return match ? new Spelled(match[1] as SpelledKind, match[2] as string, match[3]) : text;
}

export function toWire(item: Item): string {
  return toJson(item, WIRE);
}

export function fromWire(text: string): Item {
  return parseJson(text, text.includes(MARK) ? revive : undefined);
}
