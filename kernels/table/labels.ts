// The words that a total's label starts with: a small set with open addressing. A word is up to sixteen letters, in
// lower case and padded with zeros.
import { bitsOf, firstLanes } from "./bytes";

const SLOTS: u32 = 128;
const WORDS: usize = memory.data(16 * SLOTS, 16);

function firstWord(start: usize, end: usize): v128 {
  const lower = v128.or(v128.load(start), i8x16.splat(0x20));
  const letters = i8x16.lt_u(i8x16.sub(lower, i8x16.splat(0x61)), i8x16.splat(26));
  const length = min<usize>(ctz(~bitsOf(letters)), end - start);
  return firstLanes(lower, <i32>length);
}

/** The slot that holds the word, or the free one where it belongs. */
function slotOf(word: v128): usize {
  let index = (<u32>i32x4.extract_lane(word, 0) * 0x9e3779b1) >> 16;
  while (true) {
    const slot = WORDS + 16 * (index++ % SLOTS);
    if (load<u8>(slot) === 0 || !v128.any_true(v128.xor(v128.load(slot), word))) return slot;
  }
}

/** Adds a word to the set, which has room for sixty-four. */
export function addLabel(start: usize, end: usize): void {
  const word = firstWord(start, end);
  v128.store(slotOf(word), word);
}

export function startsWithLabel(start: usize, end: usize): bool {
  const isLetter = ((<u32>load<u8>(start)) | 0x20) - 0x61 < 26;
  return isLetter && load<u8>(slotOf(firstWord(start, end))) !== 0;
}
