// A text as the words by which it is compared.
import { foldAccents, foldCase, foldDigits, isAscii } from "./fold.ts";

/** `1.5` or `2,75`, but no part of `1.10.12`. */
const DECIMAL = String.raw`(?<!\d[.,])\d+[.,]\d\d?(?![.,]?\d)`;
/** A minus before a number, but no hyphen inside a code or a date. */
const MINUS = String.raw`(?:(?<![^\s(])[-−])?`;
const NUMBER = String.raw`${MINUS}(?:${DECIMAL}|\d+)`;
/** `&`, and the `+` of `S24+`. */
const SIGN_FOR_WORD = /&|(?<=\d)\+(?![a-z\d])/gi;
/** The signs of `C++` and `C#` belong to the word. */
const SIGNS = String.raw`(?:[+#]+(?![a-z\d]))?`;
const UNSPACED = String.raw`\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;

const ASCII_WORD = new RegExp(String.raw`[a-z]+${SIGNS}|${NUMBER}|\$`, "g");
const ANY_WORD = new RegExp(
  [
    NUMBER,
    String.raw`\p{sc=Han}|\p{Emoji_Presentation}|\p{Sc}`,
    String.raw`[\p{sc=Katakana}ー]+`,
    String.raw`\p{sc=Hiragana}+`,
    `[${UNSPACED}]+`,
    String.raw`(?:(?![\p{sc=Han}\p{sc=Katakana}\p{sc=Hiragana}${UNSPACED}])[\p{L}\p{M}])+${SIGNS}`,
  ].join("|"),
  "gu",
);
const HAS_UNSPACED = new RegExp(`[${UNSPACED}]`, "u");
const HANGUL = /\p{sc=Hangul}+/gu;
const IDEOGRAPH = /^\p{sc=Han}/u;

/** Apostrophes, trade marks and invisible characters. */
const SILENT = /['’‘`´ʼ™®©]|\p{Default_Ignorable_Code_Point}/gu;

let segmenter: Intl.Segmenter | undefined;

function dictionaryWords(run: string): string[] {
  if (!HAS_UNSPACED.test(run)) return [run];
  segmenter ??= new Intl.Segmenter("th", { granularity: "word" });
  return Array.from(segmenter.segment(run), ({ segment }) => segment);
}

function foldedWords(text: string): string[] {
  const folded = foldDigits(foldAccents(foldCase(text.replace(SILENT, "").normalize("NFKC"))));
  // A Korean syllable is taken apart, so that a slip of one key is one letter.
  const spelled = folded.replace(HANGUL, (run) => run.normalize("NFD"));
  return (spelled.match(ANY_WORD) ?? []).flatMap(dictionaryWords);
}

/**
 * The runs of letters and of digits, without case, accents or punctuation: `O'Neil's Café 24h` gives `oneils`, `cafe`,
 * `24` and `h`. Each Chinese character and currency sign is a word, and Thai and its neighbours are split by a dictionary.
 */
export function wordsOf(text: string): string[] {
  const spelled = text.replace(SIGN_FOR_WORD, (sign) => (sign === "&" ? " and " : " plus "));
  const words = isAscii(spelled) ? asciiWords(spelled) : foldedWords(spelled);
  return /[,-]\d|−/.test(spelled) ? words.map(plainNumeral) : words;
}

/** With a point for its decimal mark, and its sign last, so that every number starts with a digit. */
function plainNumeral(word: string): string {
  return word.replace(",", ".").replace(/^[-−](.*)/, "$1-");
}

function asciiWords(text: string): string[] {
  return text.toLowerCase().replace(/['`]/g, "").match(ASCII_WORD) ?? [];
}

export function isNumeral(word: string): boolean {
  const first = word.charCodeAt(0);
  return first >= 0x30 && first <= 0x39;
}

export function isIdeograph(word: string): boolean {
  return word.charCodeAt(0) > 0x2e00 && IDEOGRAPH.test(word);
}
