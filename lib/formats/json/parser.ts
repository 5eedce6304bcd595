// The careful reader: it takes JSON as people type it, says where a fault is, and notes what `JSON.parse` would hide.
// JSON5 parsers round long numbers, reorder keys such as "2024" and need the whole text at once.
import { type Item, Spelled } from "../../values/item.ts";
import { tooDeep } from "../../values/json-parse.ts";
import { limits } from "../../values/limits.ts";
import { type NewRecord, setField } from "../../values/record.ts";
import { valueOfWord } from "./scalars.ts";
import { APOSTROPHE, Tokens } from "./tokens.ts";
import { CLOSE_LIST, CLOSE_RECORD, COLON, COMMA, END, OPEN_LIST, OPEN_RECORD, QUOTE, type Window } from "./window.ts";

export function isOpening(byte: number): boolean {
  return byte === OPEN_LIST || byte === OPEN_RECORD;
}

export class Parser extends Tokens {
  /** How many numbers have been read that a double would change. */
  spelledNumbers = 0;
  readonly tick: () => void;

  constructor(window: Window, tick: () => void) {
    super(window);
    this.tick = tick;
  }

  /** Recursion stops at the nesting limit. */
  value(depth = 0): Item {
    this.tick();
    const byte = this.peek();
    if (byte === QUOTE || byte === APOSTROPHE) return this.string(byte);
    if (!isOpening(byte)) return this.#bareValue();
    if (depth >= limits.nestingDepth) throw tooDeep();
    if (byte === OPEN_RECORD) return this.#record(depth);
    const list: Item[] = [];
    for (let more = this.enter(CLOSE_LIST); more; more = this.next(CLOSE_LIST)) list.push(this.value(depth + 1));
    return list;
  }

  /** Move past the opening bracket that is next. False, and past `closing` too, when nothing is inside. */
  enter(closing: number): boolean {
    this.window.at++;
    return !this.#take(closing);
  }

  /** Move past what follows a member. False, and past `closing`, when it was the last. */
  next(closing: number): boolean {
    if (this.#take(closing)) return false;
    if (!this.#take(COMMA)) throw this.unexpected(`"," or "${String.fromCharCode(closing)}"`);
    const comma = this.window.at - 1;
    if (!this.#take(closing)) return true;
    this.note("loose-json", comma);
    return false;
  }

  /** A key and its colon. */
  key(): string {
    const byte = this.peek();
    const isQuoted = byte === QUOTE || byte === APOSTROPHE;
    const start = this.window.at;
    const key = isQuoted ? this.string(byte) : this.word();
    if (!isQuoted) {
      if (!/^[\p{ID_Continue}$@.-]+$/u.test(key)) throw this.#unexpectedAt(start, "a key");
      this.note("loose-json", start);
    }
    if (!this.#take(COLON)) throw this.unexpected('":"');
    return key;
  }

  /** Check a value and move past it, holding no more than one scalar at a time. */
  skip(depth = 0): void {
    this.window.slide();
    const byte = this.peek();
    if (!isOpening(byte)) return void this.value();
    if (depth >= limits.nestingDepth) throw tooDeep();
    this.tick();
    const closing = byte === OPEN_LIST ? CLOSE_LIST : CLOSE_RECORD;
    for (let more = this.enter(closing); more; more = this.next(closing)) {
      if (byte === OPEN_RECORD) this.key();
      this.skip(depth + 1);
    }
  }

  /** The values from here to the index `end`: none, one, or several lists or records that have run together. */
  line(end: number): Item[] {
    this.limit = end;
    try {
      const mayRunOn = isOpening(this.peek());
      const values = this.peek() === END ? [] : [this.value()];
      while (mayRunOn && isOpening(this.peek())) values.push(this.value());
      if (this.peek() !== END) throw this.unexpected("the end of the line");
      return values;
    } finally {
      this.limit = Infinity;
    }
  }

  #take(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.window.at++;
    return true;
  }

  #unexpectedAt(index: number, wanted: string): Error {
    this.window.at = index;
    return this.unexpected(wanted);
  }

  #record(depth: number): Item {
    const record: NewRecord = {};
    for (let more = this.enter(CLOSE_RECORD); more; more = this.next(CLOSE_RECORD)) {
      const start = this.window.at;
      const key = this.key();
      if (Object.hasOwn(record, key)) this.note("repeated-key", start, key);
      setField(record, key, this.value(depth + 1));
    }
    return record;
  }

  #bareValue(): Item {
    const start = this.window.at;
    const word = this.word();
    const read = valueOfWord(word);
    if (read === undefined) {
      const wanted = /^[+-]?0\d+$/.test(word) ? "a value (digits with a zero in front need quotes)" : "a value";
      throw this.#unexpectedAt(start, wanted);
    }
    const [value, oddity] = read;
    if (oddity) this.note(oddity, start);
    if (value instanceof Spelled) this.spelledNumbers++;
    return value;
  }
}
