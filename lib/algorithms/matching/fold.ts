// Ways to spell a text that leave out what does not tell two names apart.

const ASCII = /^[\0-\x7f]*$/;

/** Accents, and the optional vowel points of Hebrew and Arabic. The marks of other scripts are part of the spelling. */
const OPTIONAL_MARKS = /[\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u064b-\u065f\u0670]|\u0640/g;

/** These look accented, but are letters of their own in Russian, Ukrainian and Belarusian. */
const ALL_BUT_OWN_LETTERS = /[^йЙїЇўЎ]+/g;

/** Letters whose stroke or ligature Unicode does not take apart. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ø: "o",
  Ø: "O",
  ł: "l",
  Ł: "L",
  đ: "d",
  Đ: "D",
  ð: "d",
  Ð: "D",
  ħ: "h",
  Ħ: "H",
  ı: "i",
  æ: "ae",
  Æ: "AE",
  œ: "oe",
  Œ: "OE",
  þ: "th",
  Þ: "Th",
  ß: "ss",
};
const STROKED = new RegExp(`[${Object.keys(PLAIN_LETTERS).join("")}]`, "g");

export function isAscii(text: string): boolean {
  return ASCII.test(text);
}

/** `Café` as `Cafe`, and `Łódź` as `Lodz`. */
export function foldAccents(text: string): string {
  if (isAscii(text)) return text;
  const bare = text
    .normalize("NFC")
    .replace(ALL_BUT_OWN_LETTERS, (run) => run.normalize("NFD").replace(OPTIONAL_MARKS, ""));
  return bare.replace(STROKED, (letter) => PLAIN_LETTERS[letter] ?? letter).normalize("NFC");
}

/** Lower case, in which `STRASSE` is `Straße` and a Greek word's last sigma is like any other. */
export function foldCase(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  return text.toLowerCase().toUpperCase().toLowerCase().replaceAll("ς", "σ").replaceAll("i\u0307", "i");
}

const DIGIT = /\p{Nd}/u;

/** The digits of any script as 0 to 9. */
export function foldDigits(text: string): string {
  return text.replace(/(?![0-9])\p{Nd}/gu, (digit) => {
    // Unicode keeps each script's digits together and in order, so the distance from the start of the run tells.
    const code = digit.codePointAt(0) ?? 0;
    let start = code;
    while (DIGIT.test(String.fromCodePoint(start - 1))) start--;
    return String((code - start) % 10);
  });
}

/** What a loose key may ignore. */
export const LOOSENESSES = ["case", "spaces", "accents", "zeros"] as const;
export type Loose = readonly (typeof LOOSENESSES)[number][];

/** The zeros that start a number, and the digit after them. Those of `1.05`, `1,005` and `12:05` do not start one. */
export const LEADING_ZEROS = "(^|[^0-9.,:])0+([0-9])";
const EACH_LEADING_ZEROS = new RegExp(LEADING_ZEROS, "g");

/** A text without what is to be ignored. */
export function looseText(given: string, loose: Loose): string {
  let text = given.normalize("NFC");
  if (loose.includes("case")) text = foldCase(text).normalize("NFC");
  if (loose.includes("accents")) text = foldAccents(text);
  if (loose.includes("spaces"))
    text = text
      .replace(/[\u200b\ufeff]/g, "")
      .replace(/\s+/g, " ")
      .trim();
  return loose.includes("zeros") ? text.replace(EACH_LEADING_ZEROS, "$1$2") : text;
}
