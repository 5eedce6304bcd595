import { isUtf8 } from "node:buffer";
import { readSync } from "node:fs";
import { withFile, WrongEncoding } from "./file.ts";

const BLOCK_BYTES = 1 << 18;

/** Whether a file is UTF-8, or at least about so many of its first bytes are. */
export function isUtf8File(path: string, bytes = Infinity): boolean {
  const block = Buffer.allocUnsafe(BLOCK_BYTES);
  return withFile(path, "r", (file) => {
    for (let position = 0; position < bytes;) {
      const count = readSync(file, block, 0, block.length, position);
      if (count < block.length) return isUtf8(block.subarray(0, count));
      // The last character may be cut, so the next block starts with it.
      let end = count - 1;
      while (end > count - 4 && (block[end] as number) >> 6 === 2) end--;
      if (!isUtf8(block.subarray(0, end))) return false;
      position += end;
    }
    return true;
  });
}

export function requireUtf8(path: string): void {
  if (!isUtf8File(path)) throw new WrongEncoding();
}
