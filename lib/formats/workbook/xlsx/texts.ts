// Text in xlsx: its escapes, and the list of texts that the sheets share.
import type { Package } from "../package.ts";

/** A pattern for content that the XML parser would give as it stands, but for the five named entities. */
export const PLAIN_CONTENT = String.raw`[^<&\0-\x08\x0b-\x1f\ufffe\uffff]*(?:&(?:amp|lt|gt|quot|apos);[^<&\0-\x08\x0b-\x1f\ufffe\uffff]*){0,200}`;
/** A pattern for a text with one look throughout. Its group is the content. */
export const PLAIN_TEXT = `<t(?: xml:space="preserve")?>(${PLAIN_CONTENT})</t>`;

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const PLAIN_SHARED_TEXT = new RegExp(String.raw`\s*<si>${PLAIN_TEXT}</si>`, "y");

export function withoutEntities(content: string): string {
  return content.includes("&") ? content.replace(/&(\w+);/g, (_, name: string) => ENTITIES[name] as string) : content;
}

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
  const take = (xml: string, start: number): number => {
    for (let at = start; ; at = PLAIN_SHARED_TEXT.lastIndex) {
      PLAIN_SHARED_TEXT.lastIndex = at;
      const match = PLAIN_SHARED_TEXT.exec(xml);
      if (match === null) return at;
      add(withoutEntities(match[1] as string));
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
