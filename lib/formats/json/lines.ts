// NDJSON: one value a line.
import { countOf, type Shape } from "../../schema/shape.ts";
import type { Item } from "../../values/item.ts";
import { limits } from "../../values/limits.ts";
import type { FormatContext } from "../context.ts";
import { LineIndex } from "../files/line-index.ts";
import type { DocumentSource } from "../source.ts";
import type { Collector } from "./collector.ts";
import type { ItemPath } from "./path.ts";
import { JsonFault } from "./tokens.ts";
import { itemTooBig } from "./window.ts";

/** Read one line with the parser, and move past it. False when it holds nothing. */
function parseLine(collector: Collector, line: number, path: ItemPath | undefined, context: FormatContext): boolean {
  const { parser } = collector;
  const { window, spelledNumbers } = parser;
  const start = window.at;
  const end = window.lineEnd();
  if (end - start > limits.lineBytes) throw itemTooBig();
  let values: Item[];
  try {
    values = parser.line(end);
  } catch (error) {
    if (!(error instanceof JsonFault)) throw error;
    parser.oddities.length = 0;
    const item = window.bytes.toString("utf8", start, end);
    context.reject({ line, reason: `the line is not JSON: ${error.message}`, item });
    window.passBreak(end);
    return true;
  }
  const isSound = !collector.acceptOddities() && values.length === 1 && parser.spelledNumbers === spelledNumbers;
  for (const value of values) {
    if (path === undefined) collector.add(value, isSound ? [start, end] : undefined);
    else for (const item of path.itemsIn(value)) collector.add(item);
  }
  window.passBreak(end);
  return values.length > 0;
}

/** Takes a file's lines, a block at a time and in order. */
export class LineCollector {
  readonly #collector: Collector;
  readonly #context: FormatContext;
  readonly #index = new LineIndex();
  #line = 1;
  #skipped = 0;

  constructor(collector: Collector, context: FormatContext) {
    this.#collector = collector;
    this.#context = context;
  }

  get read(): Pick<DocumentSource, "skipped" | "lineOf"> {
    return { skipped: this.#skipped, lineOf: this.#index.lineOf };
  }

  /** Read each line that starts from one byte up to another. */
  readLines(from: number, to: number, path?: ItemPath): void {
    const collector = this.#collector;
    const { window } = collector.parser;
    if (window.offset + window.at !== from) window.seek(from);
    for (; window.offset + window.at < to; this.#line++) {
      window.slide();
      if (window.at >= window.held && !window.extend()) return;
      const before = collector.rows;
      if (path !== undefined || !collector.takeLine()) {
        this.#context.tick();
        if (!parseLine(collector, this.#line, path, this.#context)) this.#skipped++;
      }
      for (let position = before; position < collector.rows; position++) this.#index.add(position, this.#line);
    }
  }

  /** Take lines that the kernel has found to be an item each. */
  addLines(from: number, to: number, shape: Shape): void {
    this.#index.add(this.#collector.rows, this.#line);
    this.#collector.addLines(from, to, shape);
    this.#line += countOf(shape);
  }
}
