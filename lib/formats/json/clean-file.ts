import {
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  openSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { readAt } from "../text/blocks.ts";
import type { Spacing } from "./scanner.ts";
import { BACKSLASH, LF, QUOTE, SPACE, type Window } from "./window.ts";

const BLOCK_BYTES = 1 << 18;

/** Writes the items as lines of wire JSON. As long as the input is already in that form, nothing is written. */
export class CleanFile {
  readonly #input: string;
  readonly #path: string;
  /** How much of the input is, byte for byte, the lines so far. */
  #sameBytes = 0;
  #file: number | undefined;
  #block = Buffer.allocUnsafe(BLOCK_BYTES);
  #held = 0;

  constructor(input: string, path: string) {
    this.#input = input;
    this.#path = path;
  }

  /** Add a value whose bytes in the window are already valid wire JSON. */
  copy(window: Window, start: number, end: number, spacing: Spacing): void {
    if (this.#file === undefined && window.offset + start === this.#sameBytes && spacing !== "lines") {
      if (window.bytes[end] === LF || window.byteAt(end) < 0) {
        this.#sameBytes += end - start + 1;
        return;
      }
    }
    this.#makeRoom(end - start + 1);
    if (spacing === "none") this.#held += window.bytes.copy(this.#block, this.#held, start, end);
    else this.#copyTokens(window.bytes, start, end);
    this.#block[this.#held++] = LF;
  }

  /** Add the whole lines between two bytes of the input, all of which are sound. */
  copyLines(from: number, to: number): void {
    if (this.#file === undefined && from === this.#sameBytes) {
      this.#sameBytes = to;
      return;
    }
    const lines = readAt(this.#input, from, to - from);
    this.#makeRoom(lines.length + 1);
    this.#held += lines.copy(this.#block, this.#held);
    if (lines.at(-1) !== LF) this.#block[this.#held++] = LF;
  }

  write(wire: string): void {
    this.#makeRoom(3 * wire.length + 1);
    this.#held += this.#block.write(wire, this.#held);
    this.#block[this.#held++] = LF;
  }

  /** Gives the path of the lines. */
  finish(): string {
    const isInPlace = this.#file === undefined && this.#sameBytes >= statSync(this.#input).size;
    if (!isInPlace) this.#flush();
    return isInPlace ? this.#input : this.#path;
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
  }

  #copyTokens(bytes: Buffer, start: number, end: number): void {
    const block = this.#block;
    let held = this.#held;
    for (let at = start; at < end;) {
      let byte = bytes[at++] as number;
      if (byte > SPACE) block[held++] = byte;
      if (byte !== QUOTE) continue;
      do {
        block[held++] = byte = bytes[at++] as number;
        if (byte === BACKSLASH) block[held++] = bytes[at++] as number;
      } while (byte !== QUOTE);
    }
    this.#held = held;
  }

  #makeRoom(bytes: number): void {
    if (this.#file !== undefined && this.#held + bytes <= this.#block.length) return;
    this.#flush();
    if (bytes > this.#block.length) this.#block = Buffer.allocUnsafe(bytes);
  }

  #flush(): void {
    this.#file ??= this.#open();
    writeFileSync(this.#file, this.#block.subarray(0, this.#held));
    this.#held = 0;
  }

  /** The copy starts with the part of the input that was sound. */
  #open(): number {
    if (this.#sameBytes > 0) {
      copyFileSync(this.#input, this.#path, constants.COPYFILE_FICLONE);
      chmodSync(this.#path, 0o600);
      truncateSync(this.#path, this.#sameBytes);
    }
    return openSync(this.#path, "a");
  }
}
