// Testing and copying bytes, sixteen at a time. Every area that is read or written has room to spare after its end.

export const LF: u32 = 10;
export const CR: u32 = 13;
export const SPACE: u32 = 32;
export const QUOTE: u32 = 34;
export const ZERO: u32 = 48;
export const COLON: u32 = 58;
export const BACKSLASH: u32 = 92;

export function byteAt(at: usize): u32 {
  return <u32>load<u8>(at);
}

export function equalTo(bytes: v128, byte: u32): v128 {
  return i8x16.eq(bytes, i8x16.splat(<i8>byte));
}

export function digitsIn(bytes: v128): v128 {
  return i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(<i8>ZERO)), i8x16.splat(10));
}

/** A bit for each lane that is set, the first lane lowest. */
export function bitsOf(lanes: v128): u32 {
  return <u32>i8x16.bitmask(lanes);
}

/** Keeps the first `count` lanes and zeroes the rest. `count` is below 128. */
export function firstLanes(bytes: v128, count: i32): v128 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(bytes, i8x16.lt_s(lanes, i8x16.splat(<i8>count)));
}

export function firstBytes(at: usize, count: i32): v128 {
  return firstLanes(v128.load(at), count);
}

/** Returns the end of the copy. It may overwrite up to sixteen bytes after that. */
export function copy(to: usize, start: usize, end: usize): usize {
  const length = end - start;
  v128.store(to, v128.load(start));
  for (let done: usize = 16; done < length; done += 16) v128.store(to + done, v128.load(start + done));
  return to + length;
}

/** For each byte of the text's code page, up to three bytes of UTF-8 and, in the top byte, how many. */
export const CODE_PAGE: usize = memory.data(256 * 4, 4);

let isCodePage = false;

export function useCodePage(isUsed: bool): void {
  isCodePage = isUsed;
}

function transcode(to: usize, start: usize, end: usize): usize {
  for (let at = start; at < end;) {
    const bytes = v128.load(at);
    const ascii = min(<usize>ctz(bitsOf(bytes) | 0x10000), end - at);
    v128.store(to, bytes);
    to += ascii;
    at += ascii;
    if (ascii === 16 || at === end) continue;
    const letter = load<u32>(CODE_PAGE + 4 * byteAt(at++));
    store<u32>(to, letter);
    to += letter >> 24;
  }
  return to;
}

/** Like `copy`, for text of the input. The copy is UTF-8. */
export function copyText(to: usize, start: usize, end: usize): usize {
  return isCodePage ? transcode(to, start, end) : copy(to, start, end);
}
