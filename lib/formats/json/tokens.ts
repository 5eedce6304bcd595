import { strictString, type Oddity } from "./scalars.ts";
import { BACKSLASH, CR, END, LF, QUOTE, SPACE, TAB, type Window } from "./window.ts";

export const APOSTROPHE = 39;
const STAR = 42;
const SLASH = 47;
/** Editors and joined files leave these between values: no-break space, byte-order mark, record separator, Ctrl-Z. */
const UNUSUAL_BLANKS = ["\u00a0", "\ufeff", "\x1e", "\x1a"].map((blank) => [...Buffer.from(blank)]);
const ENDS_WORD = new Set(Buffer.from(`,:[]{}"'/`));

/** Text that is not JSON. `offset` counts bytes from the start of the file. */
export class JsonFault extends Error {
  readonly offset: number;
  /** Whether the text ended too soon. */
  readonly isCut: boolean;

  constructor(message: string, offset: number, isCut: boolean) {
    super(message);
    this.offset = offset;
    this.isCut = isCut;
  }
}

export interface OddityLocation {
  readonly oddity: Oddity;
  readonly offset: number;
  readonly key?: string;
}

/** Blanks, comments, strings and bare words, read from a window. */
export class Tokens {
  readonly window: Window;
  /** The index at which the text is taken to end, while one line is being read. */
  limit = Infinity;
  /** The first location of each oddity since the caller last emptied this. */
  readonly oddities: OddityLocation[] = [];

  constructor(window: Window) {
    this.window = window;
  }

  note(oddity: Oddity, index: number, key?: string): void {
    if (this.oddities.some((location) => location.oddity === oddity)) return;
    this.oddities.push({ oddity, offset: this.window.offset + index, key });
  }

  fault(message: string, index: number, isCut = false): JsonFault {
    return new JsonFault(message, this.window.offset + index, isCut);
  }

  unexpected(wanted: string): JsonFault {
    const byte = this.peek();
    const { at } = this.window;
    if (byte === END) return this.fault(`it ends where ${wanted} should be`, at, true);
    const found = JSON.stringify((this.word() || String.fromCharCode(byte)).slice(0, 30));
    return this.fault(`found ${found} where ${wanted} should be`, at);
  }

  /** Move past blanks and comments, and give the byte that follows them. */
  peek(): number {
    const { window } = this;
    for (;;) {
      const byte = this.#byteAt(window.at);
      if (byte === SPACE || byte === LF || byte === CR || byte === TAB) window.at++;
      else if (byte === END || (byte > SPACE && byte < 128 && byte !== SLASH)) return byte;
      else {
        const end = byte === SLASH ? this.#commentEnd(window.at) : this.#unusualBlankEnd(window.at);
        if (end === window.at) return byte;
        this.note("loose-json", window.at);
        window.at = end;
      }
    }
  }

  /** The run of characters up to the next blank or punctuation. It may be empty. */
  word(): string {
    const { window } = this;
    const start = window.at;
    for (let byte; (byte = this.#byteAt(window.at)) > SPACE && !ENDS_WORD.has(byte); window.at++) {
      if (byte >= 128 && this.#unusualBlankEnd(window.at) > window.at) break;
    }
    return window.bytes.toString("utf8", start, window.at);
  }

  /** The string that opens here with `quote`. */
  string(quote: number): string {
    const { window } = this;
    const start = window.at;
    let isPlain = true;
    let end = start + 1;
    for (let byte; (byte = this.#byteAt(end)) !== quote; end++) {
      if (byte === END) throw this.fault("it ends inside a string", Math.min(end, this.limit, window.held), true);
      if (byte === LF || byte === CR) throw this.fault("a string is not closed on its line", start);
      if (byte < SPACE && byte !== TAB) throw this.fault("a string holds a control character", end);
      if (byte === BACKSLASH || byte === TAB) isPlain = false;
      if (byte === BACKSLASH) end++;
    }
    window.at = end + 1;
    if (quote !== QUOTE) this.note("loose-json", start);
    const inside = window.bytes.toString("utf8", start + 1, end);
    return isPlain ? inside : this.#unescape(inside, start);
  }

  #unescape(inside: string, start: number): string {
    const strict = strictString(inside);
    if (strict !== `"${inside}"`) this.note("loose-json", start);
    let text: string;
    try {
      text = JSON.parse(strict) as string;
    } catch {
      throw this.fault("a string has an unknown escape (a backslash is written \\\\)", start);
    }
    const whole = text.replace(/\p{Surrogate}/gu, "\ufffd");
    if (whole !== text) this.note("lone-surrogate", start);
    return whole;
  }

  #byteAt(index: number): number {
    return index < this.limit ? this.window.byteAt(index) : END;
  }

  #unusualBlankEnd(start: number): number {
    const blank = UNUSUAL_BLANKS.find((bytes) => bytes.every((byte, index) => this.#byteAt(start + index) === byte));
    return start + (blank?.length ?? 0);
  }

  #commentEnd(start: number): number {
    const kind = this.#byteAt(start + 1);
    if (kind === SLASH) return this.window.lineEnd();
    if (kind !== STAR) return start;
    for (let end = start + 2; this.#byteAt(end) !== END; end++) {
      if (this.#byteAt(end) === STAR && this.#byteAt(end + 1) === SLASH) return end + 2;
    }
    throw this.fault("a comment is never closed", start, true);
  }
}
