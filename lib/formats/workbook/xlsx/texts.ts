// Text in xlsx: its escapes, and the list of texts that the sheets share.
import type { Package } from "../package.ts";
import { Cursor, literal } from "./cursor.ts";

const ITEM_START = literal("<si>");
const ITEM_END = literal("</si>");

/** Characters that XML cannot hold are written as `_x000D_`. */
export function unescapeText(text: string): string {
  if (!text.includes("_x")) return text;
  const unescaped = text.replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  // This turns half of a surrogate pair into U+FFFD.
  return Buffer.from(unescaped).toString();
}

export async function readSharedTexts(parts: Package, part: string, tick: () => void): Promise<string[]> {
  const texts: string[] = [];
  let text = "";
  let isText = false;
  // A guide to pronunciation, which is no part of the text.
  let isPhonetic = false;
  const add = (found: string): void => {
    tick();
    texts.push(unescapeText(found));
  };
  const take = (bytes: Buffer, start: number): number => {
    const cursor = new Cursor(bytes, start);
    for (let at = start; ; at = cursor.at) {
      cursor.skipSpace();
      const plain = cursor.skip(ITEM_START) ? cursor.text() : undefined;
      if (plain === undefined || !cursor.skip(ITEM_END)) return at;
      add(plain);
    }
  };
  await parts.parse(part, {
    shortcut: { element: "si", take },
    open: (name) => {
      isText = name === "t";
      isPhonetic ||= name === "rPh";
    },
    text: (piece) => {
      if (isText && !isPhonetic) text += piece;
    },
    close: (name) => {
      isText = false;
      if (name === "rPh") isPhonetic = false;
      if (name !== "si") return;
      add(text);
      text = "";
    },
  });
  return texts;
}
