// A short cut past the working out of looks. Most cells repeat an earlier one of their column but for their digits, and
// so tell nothing new. The latest such spellings are kept in a cache, where a later one may take an earlier one's slot.
import { digitsIn, equalTo, ZERO } from "./bytes";
import { endOf, startOf } from "./grid";
import { hashOf, LOOK_BYTES } from "./looks";

export const LONGEST_REPEAT: u32 = 32;

/** 32 bytes of ones and then 32 of zeros: read from the right place, it masks a cell of any length. */
const MASKS: usize = memory.data(64, 16);
memory.fill(MASKS, 0xff, 32);

let cache: usize = 0;
let slots: u32 = 0;

/** The sum of the `kinds` of the cells that `passRepeats` last passed. */
export let repeatedKinds: u32 = 0;

/** `count` is a power of two. */
export function startRepeats(at: usize, count: u32): void {
  cache = at;
  slots = count;
  memory.fill(at, 0, count * LOOK_BYTES);
}

/** `nines` is all zeros to keep the digits, or all nines to put one for each digit but a zero that starts a number. */
function spellingAt(at: usize, mask: usize, nines: v128): v128 {
  const bytes = v128.load(at);
  const digits = digitsIn(bytes);
  const afterDigits = i8x16.shuffle(
    i8x16.splat(0),
    digits,
    15,
    16,
    17,
    18,
    19,
    20,
    21,
    22,
    23,
    24,
    25,
    26,
    27,
    28,
    29,
    30,
  );
  const leadingZeros = v128.andnot(equalTo(bytes, ZERO), afterDigits);
  const blurred = v128.and(v128.andnot(digits, leadingZeros), nines);
  return v128.and(i8x16.max_u(bytes, blurred), v128.load(mask));
}

function slotOf(head: v128, tail: v128, tag: u32): usize {
  return cache + (hashOf(head, tail, tag) & (slots - 1)) * LOOK_BYTES;
}

/** Gives the first cell that is not known, or `last`. `tag` names the column and its state, above its lowest byte. */
export function passRepeats(cell: usize, last: usize, stride: usize, tag: u32, nine: u32): usize {
  const nines = i8x16.splat(<i8>nine);
  let kinds: u32 = 0;
  for (; cell < last; cell += stride) {
    const start = startOf(cell);
    const length = <u32>(endOf(cell) - start);
    if (length > LONGEST_REPEAT) break;
    const head = spellingAt(start, MASKS + 32 - length, nines);
    const tail = length > 16 ? spellingAt(start + 16, MASKS + 48 - length, nines) : i8x16.splat(0);
    const slot = slotOf(head, tail, tag | length);
    const differences = v128.or(v128.xor(v128.load(slot), head), v128.xor(v128.load(slot, 16), tail));
    if (load<u32>(slot, 32) !== (tag | length) || v128.any_true(differences)) break;
    kinds += load<u32>(slot, 36);
  }
  repeatedKinds = kinds;
  return cell;
}

export function addRepeat(cell: usize, tag: u32, nine: u32, kinds: u32): void {
  const nines = i8x16.splat(<i8>nine);
  const start = startOf(cell);
  const length = <u32>(endOf(cell) - start);
  const head = spellingAt(start, MASKS + 32 - length, nines);
  const tail = spellingAt(start + 16, MASKS + 48 - length, nines);
  const slot = slotOf(head, tail, tag | length);
  v128.store(slot, head);
  v128.store(slot, tail, 16);
  store<u32>(slot, tag | length, 32);
  store<u32>(slot, kinds, 36);
}
