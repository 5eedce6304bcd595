// The XML parts inside a workbook's ZIP file, streamed.
import { SaxesParser } from "saxes";
import { messageOf } from "../../values/errors.ts";
import { limits, overLimit } from "../../values/limits.ts";
import { isOwnFault, openZip, type Zip } from "../zip/archive.ts";
import { badWorkbook, type WorkbookKind } from "./book.ts";

export type Attributes = Readonly<Record<string, string | undefined>>;

/**
 * A way past the XML parser for an element that a part has by the million. Each time that the parser has closed one,
 * `take` is offered the bytes that follow, and the parser gets only what it leaves.
 */
export interface Shortcut {
  readonly element: string;
  /** Handle the whole elements from `start` on that are plainly written, and return the index after them. */
  take(bytes: Buffer, start: number): number;
}

/** Names of elements have no namespace prefix. */
export interface XmlHandlers {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
  /** Asked between blocks. */
  isDone?(): boolean;
  readonly shortcut?: Shortcut;
}

/** Bytes are held back for the shortcut until an element ends, but no more than this. */
const MOST_HELD_BYTES = 1 << 20;

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

class PartParser {
  readonly #parser = new SaxesParser({ position: false });
  readonly #shortcut: Shortcut | undefined;
  #depth = 0;
  #decoder: InstanceType<typeof TextDecoder> | undefined;
  #held: Buffer = Buffer.alloc(0);
  #room: Buffer = Buffer.alloc(0);
  /** How much the parser has been given, and how much it had read when it last closed the shortcut's element. */
  #given = 0;
  #closedAt = -1;
  #givenAtLastTag = 0;

  constructor(handlers: XmlHandlers) {
    const parser = this.#parser;
    this.#shortcut = handlers.shortcut;
    parser.on("opentag", (tag) => {
      if (++this.#depth > limits.nestingDepth) throw new Error("it is nested too deeply");
      this.#givenAtLastTag = this.#given;
      handlers.open?.(localName(tag.name), tag.attributes as Attributes);
    });
    parser.on("closetag", (tag) => {
      this.#depth--;
      if (tag.name === this.#shortcut?.element) this.#closedAt = parser.position;
      handlers.close?.(localName(tag.name));
    });
    const onText = (text: string): void => {
      this.#checkText(text.length);
      handlers.text?.(text);
    };
    parser.on("text", onText);
    parser.on("cdata", onText);
  }

  write(block: Buffer): void {
    if (this.#shortcut === undefined) return this.#give(block);
    const bytes = this.#afterHeld(block);
    const closing = `</${this.#shortcut.element}>`;
    let at = 0;
    for (;;) {
      if (this.#isAfterElement()) at = this.#shortcut.take(bytes, at);
      const end = bytes.indexOf(closing, at);
      if (end < 0) break;
      this.#give(bytes.subarray(at, end + closing.length));
      at = end + closing.length;
    }
    const isWorthHolding = this.#isAfterElement() && bytes.length - at < MOST_HELD_BYTES;
    if (!isWorthHolding) this.#give(bytes.subarray(at));
    this.#held = bytes.subarray(isWorthHolding ? at : bytes.length);
  }

  close(): void {
    this.#give(this.#held);
    this.#parser.close();
  }

  /** Joins the held bytes and a new block. The buffer is reused, as touching new memory takes longer than the copy. */
  #afterHeld(block: Buffer): Buffer {
    const length = this.#held.length + block.length;
    if (length > this.#room.length) this.#room = Buffer.allocUnsafe(2 * length);
    block.copy(this.#room, this.#held.copy(this.#room));
    return this.#room.subarray(0, length);
  }

  #isAfterElement(): boolean {
    return this.#closedAt === this.#given && this.#decoder?.encoding === "utf-8";
  }

  #checkText(length: number): void {
    if (length > limits.lineBytes)
      throw overLimit("a cell of the workbook has too many bytes", limits.lineBytes, "Shorten it.");
  }

  #give(bytes: Buffer): void {
    this.#checkText(this.#given - this.#givenAtLastTag);
    this.#decoder ??= new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8", { fatal: true });
    const xml = this.#decoder.decode(bytes, { stream: true });
    this.#given += xml.length;
    this.#parser.write(xml);
  }
}

export class Package {
  readonly #zip: Zip;
  readonly #kind: WorkbookKind;

  constructor(zip: Zip, kind: WorkbookKind) {
    this.#zip = zip;
    this.#kind = kind;
  }

  has(name: string): boolean {
    return this.#zip.entry(name) !== undefined;
  }

  async parse(name: string, handlers: XmlHandlers): Promise<void> {
    const entry = this.#zip.entry(name);
    if (entry === undefined) throw badWorkbook(this.#kind, `it has no ${name}`);
    const parser = new PartParser(handlers);
    try {
      for await (const block of this.#zip.blocks(entry)) {
        parser.write(block);
        if (handlers.isDone?.()) return;
      }
      parser.close();
    } catch (error) {
      throw isOwnFault(error) ? error : badWorkbook(this.#kind, `${name} is damaged (${messageOf(error)})`, error);
    }
  }
}

export function openWorkbookZip(path: string, kind: WorkbookKind, tick: () => void): Promise<Zip> {
  return openZip(path, tick, (why, cause) => badWorkbook(kind, why, cause));
}
