// A cache that avoids computing patterns. Most cells differ from an earlier one in their column only in their digits,
// and so belong to the same counter. The cache is direct-mapped: a new cell evicts the one in its slot.
//
// Nearly every cell of a file goes through `passRepeats`, so every instruction there matters.
import { ZERO } from "./bytes";
import { endOf, startOf } from "./grid";
import { PATTERN_BYTES, MIXER } from "./patterns";

export const LONGEST_REPEAT: u32 = 32;

// A slot. A cell of up to sixteen bytes has no tail.
const HEAD: usize = 0;
const TAG: usize = 16;
const COUNTER: usize = 20;
const TAIL: usize = 32;

/** 32 bytes of ones and then 32 of zeros: read from the right place, it masks a cell of any length. */
const MASKS: usize = memory.data(64, 16);
memory.fill(MASKS, 0xff, 32);

/** V8 builds a constant vector anew each time round a loop, but keeps one that was loaded in a register. */
const VECTORS: usize = memory.data(48, 16);
memory.fill(VECTORS, <u8>ZERO, 16);
/** With this added, the digits are the ten greatest signed bytes, and so greater than the next. */
memory.fill(VECTORS + 16, <u8>(118 - ZERO), 16);
memory.fill(VECTORS + 32, 117, 16);

let cache: usize = 0;
let slots: u32 = 0;

/** `count` is a power of two. */
export function startRepeats(at: usize, count: u32): void {
  cache = at;
  slots = count;
  memory.fill(at, 0, count * PATTERN_BYTES);
}

/** `nines` is all zeros to keep the digits, or all nines to put one for each digit but a zero that starts a number. */
function blurred(bytes: v128, nines: v128, zeros: v128, toTop: v128, belowDigits: v128): v128 {
  const digits = i8x16.gt_s(i8x16.add(bytes, toTop), belowDigits);
  // prettier-ignore
  const afterDigits = i8x16.shuffle(i8x16.splat(0), digits, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
  const leadingZeros = v128.andnot(i8x16.eq(bytes, zeros), afterDigits);
  return i8x16.max_u(bytes, v128.and(v128.andnot(digits, leadingZeros), nines));
}

/** Sixteen bytes of a cell, from `at`, where `left` of its bytes are. */
function blurredAt(at: usize, left: u32, nines: v128, zeros: v128, toTop: v128, belowDigits: v128): v128 {
  return v128.and(
    inline.always(blurred(v128.load(at), nines, zeros, toTop, belowDigits)),
    v128.load(MASKS + 32 - left),
  );
}

function slotNumber(bytes: v128, tag: u32): u32 {
  const high = rotl<u64>(i64x2.extract_lane(bytes, 1) * MIXER, 32);
  return <u32>(((i64x2.extract_lane(bytes, 0) + high + tag) * MIXER) >> 44);
}

/** Counts repeats, and gives the first cell that is not known, or `last`. `tag` names the column and its state, above its lowest byte. */
export function passRepeats(cell: usize, last: usize, stride: usize, tag: u32, nine: u32): usize {
  const nines = i8x16.splat(<i8>nine);
  const zeros = v128.load(VECTORS);
  const toTop = v128.load(VECTORS + 16);
  const belowDigits = v128.load(VECTORS + 32);
  const table = cache;
  const mask = slots - 1;
  for (; cell < last; cell += stride) {
    const start = startOf(cell);
    const length = <u32>(endOf(cell) - start);
    let slot: usize;
    let differences: v128;
    if (length <= 16) {
      const head = inline.always(blurredAt(start, length, nines, zeros, toTop, belowDigits));
      slot = table + (slotNumber(head, tag) & mask) * PATTERN_BYTES;
      differences = v128.xor(v128.load(slot, HEAD), head);
    } else {
      if (length > LONGEST_REPEAT) break;
      const head = inline.always(blurred(v128.load(start), nines, zeros, toTop, belowDigits));
      const tail = inline.always(blurredAt(start + 16, length - 16, nines, zeros, toTop, belowDigits));
      slot = table + (slotNumber(i64x2.add(head, i64x2.shl(tail, 3)), tag) & mask) * PATTERN_BYTES;
      differences = v128.or(v128.xor(v128.load(slot, HEAD), head), v128.xor(v128.load(slot, TAIL), tail));
    }
    if (v128.any_true(differences)) break;
    if (load<u32>(slot, TAG) !== (tag | length)) break;
    const counter = load<u32>(slot, COUNTER);
    store<u32>(counter, load<u32>(counter) + 1);
  }
  return cell;
}

export function addRepeat(cell: usize, tag: u32, nine: u32, counter: u32): void {
  const nines = i8x16.splat(<i8>nine);
  const zeros = v128.load(VECTORS);
  const toTop = v128.load(VECTORS + 16);
  const belowDigits = v128.load(VECTORS + 32);
  const start = startOf(cell);
  const length = <u32>(endOf(cell) - start);
  const head = blurredAt(start, length, nines, zeros, toTop, belowDigits);
  const tail = blurredAt(start + 16, max(length, 16) - 16, nines, zeros, toTop, belowDigits);
  const slot = cache + (slotNumber(i64x2.add(head, i64x2.shl(tail, 3)), tag) & (slots - 1)) * PATTERN_BYTES;
  v128.store(slot, head, HEAD);
  v128.store(slot, tail, TAIL);
  store<u32>(slot, tag | length, TAG);
  store<u32>(slot, counter, COUNTER);
}
