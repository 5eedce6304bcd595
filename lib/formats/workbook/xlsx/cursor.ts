// Steps through the bytes of plainly written XML. A step that meets anything else says so, and the caller then leaves
// the whole element to the XML parser.
const byteOf = (char: string): number => char.charCodeAt(0);
const SPACE = byteOf(" ");
const ZERO = byteOf("0");
const NINE = byteOf("9");
const A = byteOf("A");
const Z = byteOf("Z");
const MINUS = byteOf("-");
const POINT = byteOf(".");
const SLASH = byteOf("/");
const OPENING = byteOf("<");
const CLOSING = byteOf(">");
const AMPERSAND = byteOf("&");
const LAST_ASCII = 0x7f;

/** With no more digits than this, a whole number divided by a power of ten is the double nearest to the numeral. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
/** What the parser would change or refuse. Bytes that are not UTF-8 have become U+FFFD. */
const NEEDS_THE_PARSER = /(?![\t\n])\p{Cc}|[\ufffd-\uffff]|&(?!(?:amp|lt|gt|quot|apos);)/u;

export const literal = (text: string): Uint8Array => new TextEncoder().encode(text);

const TEXT_START = literal("<t>");
const SPACED_TEXT_START = literal('<t xml:space="preserve">');
const TEXT_END = literal("</t>");

export class Cursor {
  readonly #bytes: Buffer;
  at: number;

  constructor(bytes: Buffer, at: number) {
    this.#bytes = bytes;
    this.at = at;
  }

  /** Step over these bytes, if they are next. */
  skip(wanted: Uint8Array): boolean {
    const bytes = this.#bytes;
    const at = this.at;
    if (at + wanted.length > bytes.length) return false;
    for (let each = 0; each < wanted.length; each++) if (bytes[at + each] !== wanted[each]) return false;
    this.at += wanted.length;
    return true;
  }

  skipSpace(): void {
    while (this.at < this.#bytes.length && this.#next() <= SPACE) this.at++;
  }

  /** Step over the rest of a start tag. */
  restOfTag(): "open" | "empty" | undefined {
    while (this.at < this.#bytes.length && this.#next() !== CLOSING && this.#next() !== OPENING) this.at++;
    if (this.#next() !== CLOSING) return undefined;
    return this.#bytes[this.at++ - 1] === SLASH ? "empty" : "open";
  }

  /** The number that the digits make; -1 when there are none. */
  digits(): number {
    const start = this.at;
    let number = 0;
    for (let byte = this.#next(); byte >= ZERO && byte <= NINE; byte = this.#advance())
      number = 10 * number + byte - ZERO;
    return this.at === start ? -1 : number;
  }

  /** The column, from 0, that the letters name; -1 when there are none. */
  column(): number {
    let number = 0;
    for (let byte = this.#next(); byte >= A && byte <= Z; byte = this.#advance()) number = 26 * number + byte - A + 1;
    return number - 1;
  }

  /** Content that is a short decimal number. Otherwise the cursor stays. */
  decimal(): number | undefined {
    const start = this.at;
    const isNegative = this.#next() === MINUS;
    if (isNegative) this.at++;
    const whole = this.digits();
    const point = this.at;
    const hasPoint = this.#next() === POINT;
    if (hasPoint) this.at++;
    const fraction = hasPoint ? this.digits() : 0;
    if (whole < 0 || fraction < 0 || this.#next() !== OPENING || this.at - start > EXACT_DIGITS) {
      this.at = start;
      return undefined;
    }
    const scale = hasPoint ? (POWERS_OF_TEN[this.at - point - 1] as number) : 1;
    const size = (whole * scale + fraction) / scale;
    return isNegative ? 0 - size : size;
  }

  /** The text up to the next tag, and then that tag, which must be `end`. */
  content(end: Uint8Array): string | undefined {
    const start = this.at;
    let isSimple = true;
    for (let byte = this.#next(); byte !== OPENING && this.at < this.#bytes.length; byte = this.#advance())
      isSimple &&= byte >= SPACE && byte <= LAST_ASCII && byte !== AMPERSAND;
    const text = this.#bytes.toString("utf8", start, this.at);
    if (!this.skip(end)) return undefined;
    if (isSimple) return text;
    if (NEEDS_THE_PARSER.test(text)) return undefined;
    return text.replace(/&(\w+);/g, (_, name: string) => ENTITIES[name] as string);
  }

  /** A `t` element: a text with one style throughout. */
  text(): string | undefined {
    return this.skip(TEXT_START) || this.skip(SPACED_TEXT_START) ? this.content(TEXT_END) : undefined;
  }

  /** 0 past the end. */
  #next(): number {
    return this.at < this.#bytes.length ? (this.#bytes[this.at] as number) : 0;
  }

  #advance(): number {
    this.at++;
    return this.#next();
  }
}
