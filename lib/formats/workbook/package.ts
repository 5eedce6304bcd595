// The XML parts inside a workbook's ZIP file, streamed.
import { SaxesParser } from "saxes";
import { messageOf, SluiceError } from "../../values/errors.ts";
import { limits } from "../../values/limits.ts";
import { openZip, type Zip } from "../zip/archive.ts";
import type { WorkbookKind } from "./book.ts";
import { badWorkbook } from "./errors.ts";

export type Attributes = Readonly<Record<string, string | undefined>>;

/**
 * A way past the XML parser for an element that a part has by the million. Each time that the parser has closed one,
 * `take` is offered the text that follows, and the parser gets only what it leaves.
 */
export interface Shortcut {
  readonly element: string;
  /** Handle the whole elements from `start` on that are plainly written, and give the place after them. */
  take(xml: string, start: number): number;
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

/** Text is held back for the shortcut until an element ends, but no longer than this. */
const MOST_HELD_CHARACTERS = 1 << 20;

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

class PartParser {
  readonly #parser = new SaxesParser({ position: false });
  readonly #shortcut: Shortcut | undefined;
  #depth = 0;
  #held = "";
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
    parser.on("text", (text) => handlers.text?.(text));
    parser.on("cdata", (text) => handlers.text?.(text));
  }

  write(text: string): void {
    if (this.#shortcut === undefined) return this.#give(text);
    const xml = this.#held + text;
    const closing = `</${this.#shortcut.element}>`;
    let at = 0;
    for (;;) {
      if (this.#closedAt === this.#given) at = this.#shortcut.take(xml, at);
      const end = xml.indexOf(closing, at);
      if (end < 0) break;
      this.#give(xml.slice(at, end + closing.length));
      at = end + closing.length;
    }
    this.#held = xml.slice(at);
    const isWorthHolding = this.#held.length < (this.#closedAt === this.#given ? MOST_HELD_CHARACTERS : closing.length);
    if (!isWorthHolding) this.#giveHeld();
  }

  close(): void {
    this.#giveHeld();
    this.#parser.close();
  }

  #giveHeld(): void {
    this.#give(this.#held);
    this.#held = "";
  }

  #give(xml: string): void {
    if (this.#given - this.#givenAtLastTag > limits.lineBytes) throw new Error("it has a text that is too long");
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
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    try {
      for await (const block of this.#zip.blocks(entry)) {
        decoder ??= new TextDecoder(block[0] === 0xff ? "utf-16le" : "utf-8", { fatal: true });
        parser.write(decoder.decode(block, { stream: true }));
        if (handlers.isDone?.()) return;
      }
      parser.close();
    } catch (error) {
      const isOwnFault = error instanceof SluiceError || (error as NodeJS.ErrnoException).syscall !== undefined;
      throw isOwnFault ? error : badWorkbook(this.#kind, `${name} is damaged (${messageOf(error)})`, error);
    }
  }
}

export function openWorkbookZip(path: string, kind: WorkbookKind, tick: () => void): Promise<Zip> {
  return openZip(path, tick, (why, cause) => badWorkbook(kind, why, cause));
}
