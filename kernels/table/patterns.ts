// The patterns that have been seen in a block, each with what JavaScript said of it: a hash table with open addressing.
// A pattern is up to 32 bytes of text, a detail, and a tag that is never zero.

export const PATTERN_BYTES: u32 = 48;

// eslint-disable-next-line no-loss-of-precision -- it is a 64-bit integer here
export const MIXER: u64 = 0x9e3779b97f4a7c15;

let table: usize = 0;
let slots: u32 = 0;
let taken: u32 = 0;

/** `count` is a power of two. */
export function startPatterns(at: usize, count: u32): void {
  table = at;
  slots = count;
  forgetPatterns();
}

function forgetPatterns(): void {
  memory.fill(table, 0, slots * PATTERN_BYTES);
  taken = 0;
}

export function isNew(slot: usize): bool {
  return load<u32>(slot, 40) === 0;
}

export function answerIn(slot: usize): u32 {
  return load<u32>(slot, 44);
}

/** A hash of twenty bits. */
function hashOf(head: v128, tail: v128, more: u64): u32 {
  const both = i64x2.add(head, i64x2.shl(tail, 3));
  const first = rotl<u64>(i64x2.extract_lane(both, 0) * MIXER, 32);
  return <u32>(((first + i64x2.extract_lane(both, 1) + rotl<u64>(more, 17)) * MIXER) >> 44);
}

/** The slot that holds this pattern, or the free one where it belongs. */
export function slotOf(head: v128, tail: v128, detail: u64, tag: u32): usize {
  let index = hashOf(head, tail, detail * MIXER + tag);
  while (true) {
    const slot = table + (index++ & (slots - 1)) * PATTERN_BYTES;
    const differences = v128.or(v128.xor(v128.load(slot), head), v128.xor(v128.load(slot, 16), tail));
    const isSame = load<u32>(slot, 40) === tag && load<u64>(slot, 32) === detail && !v128.any_true(differences);
    if (isSame || isNew(slot)) return slot;
  }
}

export function remember(slot: usize, head: v128, tail: v128, detail: u64, tag: u32, answer: u32): void {
  v128.store(slot, head);
  v128.store(slot, tail, 16);
  store<u64>(slot, detail, 32);
  store<u32>(slot, tag, 40);
  store<u32>(slot, answer, 44);
  if (++taken > slots / 2) forgetPatterns();
}
