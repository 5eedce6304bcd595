const BLOCK_BYTES = 1 << 18;
const MOST_BYTES_A_CHARACTER = 3;
const SPACE = 0x20;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const LAST_ASCII = 0x7f;

/** Takes short pieces of text. Copying those character by character is quicker than joining and encoding them. */
export class ByteWriter {
  readonly #onBlock: (block: Buffer) => void;
  #block = Buffer.allocUnsafe(BLOCK_BYTES);
  #held = 0;

  /** `onBlock` may keep the block. */
  constructor(onBlock: (block: Buffer) => void) {
    this.#onBlock = onBlock;
  }

  write(text: string): void {
    this.#makeRoom(text);
    const block = this.#block;
    let held = this.#held;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > LAST_ASCII) {
        this.#held += block.write(text, this.#held);
        return;
      }
      block[held++] = code;
    }
    this.#held = held;
  }

  writeAsJson(text: string): void {
    this.#makeRoom(text);
    const block = this.#block;
    let held = this.#held;
    block[held++] = QUOTE;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code < SPACE || code > LAST_ASCII || code === QUOTE || code === BACKSLASH)
        return this.write(JSON.stringify(text));
      block[held++] = code;
    }
    block[held++] = QUOTE;
    this.#held = held;
  }

  flush(): void {
    this.#onBlock(this.#block.subarray(0, this.#held));
    this.#block = Buffer.allocUnsafe(BLOCK_BYTES);
    this.#held = 0;
  }

  #makeRoom(text: string): void {
    const bytes = MOST_BYTES_A_CHARACTER * text.length + 2;
    if (this.#held + bytes <= this.#block.length) return;
    this.flush();
    if (bytes > this.#block.length) this.#block = Buffer.allocUnsafe(bytes);
  }
}
