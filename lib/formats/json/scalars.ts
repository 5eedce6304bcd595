// The text of JSON's strings, numbers and words, strict or as people type them.
import type { Item } from "../../values/item.ts";
import { numberItem } from "../../values/numeral.ts";

/** What a file may hold that strict, portable JSON does not. Each is also the code of its warning. */
export type Oddity = "loose-json" | "repeated-key" | "lone-surrogate" | "not-finite";

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const LOOSE_NUMBER = /^(?:\+|(-))?(?=\.?\d)(0|[1-9]\d*)?(?:\.(\d*))?([eE][+-]?\d+)?$/;
const HEXADECIMAL = /^(?:\+|(-))?(0x[\da-f]{1,256})$/i;

const WORDS = new Map<string, readonly [Item, Oddity?]>([
  ["true", [true]],
  ["false", [false]],
  ["null", [null]],
  ["True", [true, "loose-json"]],
  ["False", [false, "loose-json"]],
  ["None", [null, "loose-json"]],
  ...["NaN", "Infinity", "-Infinity", "+Infinity"].map((word) => [word, [null, "not-finite"]] as const),
]);

/** The value of something written without quotes; undefined when it has none. */
export function valueOfWord(word: string): readonly [Item, Oddity?] | undefined {
  if (NUMBER.test(word)) return [numberItem(word)];
  const loose = LOOSE_NUMBER.exec(word);
  if (loose) {
    const [, sign = "", whole = "0", fraction, exponent = ""] = loose;
    return [numberItem(`${sign}${whole}${fraction ? `.${fraction}` : ""}${exponent}`), "loose-json"];
  }
  const [, sign = "", digits] = HEXADECIMAL.exec(word) ?? [];
  return digits === undefined ? WORDS.get(word) : [numberItem(`${sign}${BigInt(digits)}`), "loose-json"];
}

/** What stood between a string's quotes, as strict JSON. An unknown escape is left for `JSON.parse` to refuse. */
export function strictString(inside: string): string {
  const strict = inside.replace(/\\x[\da-fA-F]{2}|\\.|["\t]/g, (piece) => {
    if (piece === "\\'") return "'";
    if (piece.length === 4) return `\\u00${piece.slice(2)}`;
    return piece.length === 1 ? JSON.stringify(piece).slice(1, -1) : piece;
  });
  return `"${strict}"`;
}
