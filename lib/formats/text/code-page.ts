// Guessing the code page of text that is not UTF-8.
import { analyse } from "chardet";
import iconv from "iconv-lite";
import { rivalOfWestern } from "./latin-languages.ts";

/** Likeliest first. A statistical guess is poor on the few accents of such text, so they are judged by their letters. */
const LATIN = ["windows-1252", "windows-1250", "macintosh", "cp850", "iso-8859-2"];

/** What people rarely write: symbols inside words, capitals after small letters, control characters. */
const ODD =
  /\p{L}[^\p{L}\0-\x7f\u00a0’´–—…”»“°²·€®™]|[^\p{L}\0-\x7f\u00a0’´‘“„«–—¿¡°£€§·]\p{L}|\p{Ll}(?![A-Z])\p{Lu}|\p{Ll}(?:²|“|€)\p{Ll}|[\u0080-\u009f\ufffdƒ¤¦¨¯¸ˆ˜‰‡†]/gu;

/** Alphabets' code pages, with the letters that make up some two thirds of their texts. */
const ALPHABETS: [encoding: string, common: RegExp][] = [
  ["windows-1251", /[оеаинтсрвлкі]/gi],
  ["koi8-r", /[оеаинтсрвлк]/gi],
  ["cp866", /[оеаинтсрвлк]/gi],
  ["windows-1253", /[αάοόιίεέτσςνηή]/gi],
];
/** Below this many bytes, chardet's counts of letter triples are mostly chance. */
const SHORT_BYTES = 400;

/** The alphabet in which a few words are made of common letters, and have capitals only at their starts. */
function likelyAlphabet(words: Buffer): string | undefined {
  const scores = ALPHABETS.map(([encoding, common]) => {
    const text = iconv.decode(words, encoding);
    const odd = text.match(/[^\p{L} ]|[a-z]|\p{Ll}\p{Lu}/gu)?.length ?? 0;
    return ((text.match(common)?.length ?? 0) - 3 * odd) / text.replaceAll(" ", "").length;
  });
  const best = Math.max(...scores);
  return best > 0.55 ? ALPHABETS[scores.indexOf(best)]?.[0] : undefined;
}

/** `sample` holds the parts of a file that have bytes past ASCII. */
export function guessCodePage(sample: Buffer): string {
  const text = sample.toString("latin1");
  const high = text.replace(/[\0-\x7f]/g, "").length;
  const inRuns = (text.match(/[\x80-\xff]{3,}|(?:[\x81-\x9f][\x40-\xfc]){2,}/g) ?? []).join("").length;
  // In other scripts whole words are past ASCII.
  if (inRuns > high / 2) {
    const words = Buffer.from((text.match(/[\x80-\xff][\x40-\xff]*/g) ?? []).join(" "), "latin1");
    const alphabet = words.length < SHORT_BYTES ? likelyAlphabet(words) : undefined;
    if (alphabet) return alphabet;
    const guess = analyse(words).find(
      ({ name }) => !/^(UTF|ASCII|ISO-2022|ISO-8859-[129]$|windows-125[024])/.test(name) && iconv.encodingExists(name),
    );
    if (guess) return guess.name.toLowerCase();
  }
  const oddities = LATIN.map((name) => iconv.decode(sample, name).match(ODD)?.length ?? 0);
  const likeliest = LATIN[oddities.indexOf(Math.min(...oddities))] as string;
  return likeliest === "windows-1252" ? (rivalOfWestern(sample) ?? likeliest) : likeliest;
}
