import type { Item } from "../../values/item.ts";
import { limits } from "../../values/limits.ts";
import { countOf, emptyShape, mergeShapes, observe, type Shape } from "../../schema/shape.ts";
import { toWire } from "../../values/wire.ts";
import type { CleanFile } from "./clean-file.ts";
import type { Parser } from "./parser.ts";
import type { Oddity } from "./scalars.ts";
import { Scanner } from "./scanner.ts";
import type { OddityLocation } from "./tokens.ts";
import { CLOSE_LIST, COMMA, CR, itemTooBig, LF, SPACE, TAB, type Window } from "./window.ts";

/** Like `mergeShapes`, but in place: the scanner holds on to a shape's parts. */
function widen(shape: Shape, more: Shape): void {
  const { element, fields } = shape;
  const bare = { element: undefined, fields: new Map() };
  Object.assign(shape, mergeShapes({ ...shape, ...bare }, { ...more, ...bare }), { element, fields });
  if (more.element) widen((shape.element ??= emptyShape()), more.element);
  for (const [name, field] of more.fields) {
    if (!fields.has(name) && fields.size <= limits.columns) fields.set(name, emptyShape());
    widen(fields.get(name) ?? emptyShape(), field);
  }
}

/** Gathers the items of one pass over a file: by the scanner when it takes them, else by the parser. */
export class Collector {
  readonly parser: Parser;
  readonly shape = emptyShape();
  /** The first of each oddity in the text that was accepted. */
  readonly oddities = new Map<Oddity, OddityLocation>();
  rows = 0;
  readonly #window: Window;
  readonly #scanner: Scanner;
  readonly #file: CleanFile;

  constructor(parser: Parser, file: CleanFile, crossesLines: boolean) {
    this.parser = parser;
    this.#window = parser.window;
    this.#scanner = new Scanner(parser.window, this.shape, crossesLines);
    this.#file = file;
  }

  /** Take the value that is next, wherever it ends. */
  takeValue(): void {
    const window = this.#window;
    const parser = this.parser;
    window.slide();
    parser.peek();
    const start = window.at;
    const end = this.#scanner.scan(start);
    if (end >= 0) {
      // A number may go on past the window, and a word into letters that make it no word.
      const after = window.bytes[end] as number;
      if (
        after === COMMA ||
        after === LF ||
        after === CR ||
        after === SPACE ||
        after === CLOSE_LIST ||
        this.#isClosed(end)
      ) {
        window.at = end;
        return this.#keep(start, end);
      }
      this.#scanner.undo(start);
    }
    const item = parser.value();
    if (window.at - start > limits.lineBytes) throw itemTooBig();
    this.add(item);
  }

  /** Take the line that is next and move past it, if the scanner finds just one value on it. */
  takeLine(): boolean {
    const window = this.#window;
    const start = window.at;
    const end = this.#scanner.scan(start);
    if (end < 0) return false;
    let after = end;
    while (window.bytes[after] === SPACE || window.bytes[after] === TAB) after++;
    if (window.bytes[after] !== LF && window.bytes[after] !== CR) {
      this.#scanner.undo(start);
      return false;
    }
    this.#keep(start, end);
    window.passBreak(after);
    return true;
  }

  /** Add an item that the parser has read. `line` is where the window has it, if that is sound wire JSON. */
  add(item: Item, line?: readonly [start: number, end: number]): void {
    observe(this.shape, item);
    this.rows++;
    if (line === undefined) return this.#file.write(toWire(item));
    const text = this.#window.bytes.toString("latin1", line[0], line[1]);
    this.#file.copy(this.#window, line[0], line[1], hasBlanks(text) ? "blanks" : "none");
  }

  /** Add the lines between two bytes of the file, which the kernel has found sound and of this shape. */
  addLines(from: number, to: number, shape: Shape): void {
    widen(this.shape, shape);
    this.rows += countOf(shape);
    this.#file.copyLines(from, to);
  }

  /** Keep the oddities that the parser has noted. Returns whether there were any. */
  acceptOddities(): boolean {
    const noted = this.parser.oddities.splice(0);
    for (const location of noted) if (!this.oddities.has(location.oddity)) this.oddities.set(location.oddity, location);
    return noted.length > 0;
  }

  #isClosed(end: number): boolean {
    return '"]}'.includes(String.fromCharCode(this.#window.bytes[end - 1] as number));
  }

  #keep(start: number, end: number): void {
    if (end - start > limits.lineBytes) throw itemTooBig();
    this.parser.tick();
    this.rows++;
    this.#file.copy(this.#window, start, end, this.#scanner.spacing);
  }
}

/** Whether one line of strict JSON has white space outside its strings. */
function hasBlanks(json: string): boolean {
  let isInside = false;
  for (let at = 0; at < json.length; at++) {
    const char = json[at];
    if (char === "\\") at++;
    else if (char === '"') isInside = !isInside;
    else if (!isInside && (char === " " || char === "\t")) return true;
  }
  return false;
}
