// How much each word and each cell tells, in bits: the rarer, the more.
import { type Corpus, countEntries, isOneList } from "../corpus.ts";
import { mix, tableSize } from "../hash.ts";
import { letterBits } from "./spelling.ts";
import { isIdeograph, isNumeral } from "../words.ts";

/** What part a word plays. */
const PLAIN = 0;
export const NUMERAL = 1;
export const IDEOGRAPH = 2;
/** Tells next to nothing, however rare it is in a short list. */
export const FILLER = 3;
/** Makes a name that of another thing, however common it is. */
export const VARIANT = 4;

const LEGAL_FORMS = "ltd limited inc incorporated llc llp plc corp corporation co company gmbh ag sa sarl srl bv pty";
const FILLERS = new Set(`the and of ${LEGAL_FORMS}`.split(" "));
const MODELS = "pro max plus mini ultra lite xl xs xxl zero diet";
const VARIANTS = new Set(`ii iii iv jr sr non not north south east west ${MODELS}`.split(" "));
export const FILLER_BITS = 1;

/** A word is one source's habit, like `card payment`, when so many of its entries have it and the other list never. */
const HABIT = { share: 0.1, entries: 5, otherEntries: 50 };

/** A value that more entries than this have tells no more than its count says, however many words it has. */
const FEW_CELLS = 4;
const CELL_MARGIN_BITS = 3;
const NO_CEILING = 255;

/** A very short list says little about what is common, so it counts as having this many other entries. */
const FEWEST_OTHERS = 10;

export interface Rarity {
  /** These three are by word. */
  readonly bits: Float32Array;
  readonly roles: Uint8Array;
  readonly letters: Int32Array;
  /** By cell: the most bits that its value can tell. */
  readonly ceilings: Uint8Array;
  /** By field: the mean bits of an entry, where a blank has none. */
  readonly usualBits: Float64Array;
  /** The bits that it takes to single out one of the entries searched. */
  readonly listBits: number;
}

/** The surprise of finding a word in an entry. The two entries being compared are left out of its count. */
export function bitsOf(count: number, entryCount: number): number {
  const others = Math.max(entryCount - 2, FEWEST_OTHERS);
  return Math.log2((others + 1) / (Math.max(count - 2, 0) + 0.5));
}

function roleOf(spelling: string): number {
  if (isNumeral(spelling)) return NUMERAL;
  if (isIdeograph(spelling)) return IDEOGRAPH;
  if (FILLERS.has(spelling)) return FILLER;
  return VARIANTS.has(spelling) ? VARIANT : PLAIN;
}

function rolesOf({ spellings, starts, words }: Corpus): Uint8Array {
  const roles = Uint8Array.from(spellings, roleOf);
  // A word that is ever a cell by itself is no filler: `CO` is Colorado.
  for (let cell = 0; cell + 1 < starts.length; cell++) {
    const word = words[starts[cell]!]!;
    if (starts[cell + 1]! - starts[cell]! === 1 && roles[word] === FILLER) roles[word] = PLAIN;
  }
  return roles;
}

/** With two lists, what counts is how rare a word is in the one that is searched. */
function weighForLookUp(corpus: Corpus, bits: Float32Array, roles: Uint8Array): void {
  const { starts, fieldCount, words, counts, secondListStart: inputSize } = corpus;
  const searchedSize = corpus.entryCount - inputSize;
  const searched = { starts: starts.subarray(inputSize * fieldCount), fieldCount };
  const isHabit = (count: number, size: number): boolean => count >= Math.max(HABIT.entries, HABIT.share * size);
  countEntries(searched, words, counts.length).forEach((theirs, word) => {
    const ours = counts[word]! - theirs;
    const rarest = bitsOf(theirs + 1, searchedSize + 1);
    bits[word] = theirs > 0 ? rarest : Math.min(bits[word]!, rarest);
    const isOurHabit = theirs === 0 && isHabit(ours, inputSize);
    const isTheirHabit = ours === 0 && inputSize >= HABIT.otherEntries && isHabit(theirs, searchedSize);
    if (roles[word] === PLAIN && (isOurHabit || isTheirHabit)) roles[word] = FILLER;
  });
}

function ceilingsOf(corpus: Corpus, firstSearched: number): Uint8Array {
  const { starts, words, fieldCount, entryCount } = corpus;
  const counts = new Int32Array(tableSize(Math.min(8 * entryCount, 2 ** 22)));
  const slots = new Int32Array(entryCount);
  const ceilings = new Uint8Array(entryCount * fieldCount).fill(NO_CEILING);
  for (let field = 0; field < fieldCount; field++) {
    counts.fill(0);
    for (let entry = 0; entry < entryCount; entry++) {
      const cell = entry * fieldCount + field;
      let hash = 1;
      for (let at = starts[cell]!; at < starts[cell + 1]!; at++) hash = mix(hash, words[at]!);
      slots[entry] = hash & (counts.length - 1);
      if (entry >= firstSearched) counts[slots[entry]!]!++;
    }
    slots.forEach((slot, entry) => {
      if (counts[slot]! <= FEW_CELLS) return;
      ceilings[entry * fieldCount + field] = bitsOf(counts[slot]!, entryCount - firstSearched) + CELL_MARGIN_BITS;
    });
  }
  return ceilings;
}

export function rarityOf(corpus: Corpus): Rarity {
  const { counts, entryCount, fieldCount, starts, words, spellings } = corpus;
  const roles = rolesOf(corpus);
  const bits = new Float32Array(counts.length).map((_, word) => bitsOf(counts[word]!, entryCount));
  if (!isOneList(corpus)) weighForLookUp(corpus, bits, roles);
  roles.forEach((role, word) => {
    if (role === FILLER) bits[word] = Math.min(bits[word]!, FILLER_BITS);
  });

  const firstSearched = isOneList(corpus) ? 0 : corpus.secondListStart;
  const ceilings = ceilingsOf(corpus, firstSearched);
  const usualBits = new Float64Array(fieldCount);
  ceilings.forEach((ceiling, cell) => {
    let sum = 0;
    for (let at = starts[cell]!; at < starts[cell + 1]!; at++) sum += bits[words[at]!]!;
    usualBits[cell % fieldCount]! += Math.min(sum, ceiling) / entryCount;
  });
  const letters = Int32Array.from(spellings, letterBits);
  return { bits, roles, letters, ceilings, usualBits, listBits: Math.log2(entryCount - firstSearched + 1) };
}
