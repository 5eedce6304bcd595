// A column of the grid as the body of a Parquet page, in the encoding DELTA_LENGTH_BYTE_ARRAY: the cells' lengths as
// packed differences, and then their bytes.
import { copyText } from "./bytes";
import { CELL_BYTES, cellAt, endOf, rows, startOf, width } from "./grid";

/** Parquet packs differences in groups. Here each group is one miniblock, of whole bytes. */
export const GROUP: u32 = 128;
const DIFFERENCES: usize = memory.data(4 * GROUP, 16);

/** Where `layOut` stopped writing lengths. */
export let lengthsEnd: usize = 0;

function putUnsigned(to: usize, number: u32): usize {
  for (; number >= 0x80; number >>= 7) store<u8>(to++, number | 0x80);
  store<u8>(to, number);
  return to + 1;
}

function putSigned(to: usize, number: i32): usize {
  return putUnsigned(to, (number << 1) ^ (number >> 31));
}

function putGroup(to: usize, least: i32, most: i32): usize {
  const bytesEach: usize = most === least ? 0 : most - least < 256 ? 1 : 4;
  to = putSigned(to, least);
  store<u8>(to++, 8 * bytesEach);
  if (bytesEach === 0) return to;
  for (let index: u32 = 0; index < GROUP; index++, to += bytesEach) {
    store<i32>(to, load<i32>(DIFFERENCES + 4 * index) - least);
  }
  return to;
}

/** Writes a column's lengths and bytes, and returns the end of the bytes. The grid must have a row. */
export function layOut(column: u32, lengthsAt: usize, bytesAt: usize): usize {
  const stride = width * CELL_BYTES;
  let cell = cellAt(0, column);
  let bytes = copyText(bytesAt, startOf(cell), endOf(cell));
  let previous = <i32>(bytes - bytesAt);
  let lengths = putUnsigned(lengthsAt, GROUP);
  lengths = putUnsigned(lengths, 1);
  lengths = putUnsigned(lengths, rows);
  lengths = putSigned(lengths, previous);
  for (let done: u32 = 1; done < rows; done += GROUP) {
    const count = min(GROUP, rows - done);
    let least = i32.MAX_VALUE;
    let most = i32.MIN_VALUE;
    for (let index: u32 = 0; index < count; index++) {
      cell += stride;
      const end = copyText(bytes, startOf(cell), endOf(cell));
      const length = <i32>(end - bytes);
      const difference = length - previous;
      store<i32>(DIFFERENCES + 4 * index, difference);
      least = min(least, difference);
      most = max(most, difference);
      previous = length;
      bytes = end;
    }
    lengths = putGroup(lengths, least, most);
  }
  lengthsEnd = lengths;
  return bytes;
}
