// Text in windows-1250 or windows-1254 often decodes as windows-1252 with nothing but letters. They are then the wrong
// letters: no one language has them all, and they stand where no language puts them.
import iconv from "iconv-lite";

/** The letters past ASCII of French, German, Spanish and Catalan, Portuguese, Italian, Dutch, the Nordic languages and Estonian. */
const WESTERN = [
  "àâæçéèêëîïôœùûüÿ",
  "äöüßé",
  "áéíñóúüàèòïç",
  "áàâãçéêíóôõúü",
  "àèéìòóù",
  "éèëïöüó",
  "æøåéóòôäöü",
  "äöõüšž",
];
const ICELANDIC = "áðéíóúýþæö";

/** What windows-1252 makes of č, ř, ě, ů, ň, ő and ű, in places where its own languages do not have those letters. */
const MISREAD_CENTRAL = /è[aáeiíou]|[aáeoú]è\p{L}|ø[aáií]|pøe|[aáeou]ø|[ìù]\p{L}|[^aeiou\P{L}]ò[aá]|õ(?!e)|û(?!\p{L})/u;
/** The same for ı, ş and ğ. */
const MISREAD_TURKISH = /(?<!v)ý(?!ch)\p{L}|\p{L}þ/u;

const RIVALS = [
  { encoding: "windows-1254", alphabets: ["çğıİöşüâîûé"], misread: MISREAD_TURKISH },
  {
    encoding: "windows-1250",
    // Czech and Slovak, Hungarian, Polish, Croatian and Slovene, Romanian.
    alphabets: ["áäčďéěíĺľňóôŕřšťúůýžöü", "áéíóöőúüű", "ąćęłńóśźż", "čćđšž", "ăâîşţ"],
    misread: MISREAD_CENTRAL,
  },
];

/** A foreign name or two may have other letters. */
const MOST_FOREIGN = 0.02;

function isWrittenIn(text: string, alphabet: string): boolean {
  const letters = text.match(/[^\P{L}\0-\x7f]/gu) ?? [];
  const foreign = letters.filter((letter) => !alphabet.includes(letter) && !alphabet.includes(letter.toLowerCase()));
  return foreign.length <= MOST_FOREIGN * letters.length;
}

function isWestern(text: string): boolean {
  const isIcelandic = /[áíóúæ]/.test(text) && isWrittenIn(text, ICELANDIC);
  return isIcelandic || WESTERN.some((alphabet) => isWrittenIn(text, alphabet));
}

/** Whether a word has letters of two languages, one of which is another letter in the other code pages. */
function isMixed(word: string): boolean {
  return /[èøìùòæõûðýþ]/.test(word) && ![ICELANDIC, ...WESTERN].some((alphabet) => isWrittenIn(word, alphabet));
}

/** The code page in which the words are of one language, if in windows-1252 they are of none. */
export function rivalOfWestern(sample: Buffer): string | undefined {
  const western = iconv.decode(sample, "windows-1252").toLowerCase();
  if (isWestern(western)) return undefined;
  const hasMixedWord = western.split(" ").some(isMixed);
  return RIVALS.find(({ encoding, alphabets, misread }) => {
    const text = iconv.decode(sample, encoding);
    return (hasMixedWord || misread.test(western)) && alphabets.some((alphabet) => isWrittenIn(text, alphabet));
  })?.encoding;
}
