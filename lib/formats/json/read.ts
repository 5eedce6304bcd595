// The reader of JSON and NDJSON. One pass checks the file, learns its shape and leaves it as one item a line. It tries
// the fastest reader first: the kernel (scan/), then scanner.ts, then parser.ts, which alone accepts loose JSON.
import { statSync } from "node:fs";
import { SluiceError } from "../../values/errors.ts";
import type { Item } from "../../values/item.ts";
import { limits } from "../../values/limits.ts";
import type { Shape } from "../../schema/shape.ts";
import { text, type Text } from "../../values/problems/text.ts";
import { readLines } from "../files/line-file.ts";
import type { InputOptions } from "../options.ts";
import type { FormatContext } from "../context.ts";
import type { DocumentSource } from "../source.ts";
import { unspool } from "../files/spool.ts";
import { requireUtf8 } from "../text/file.ts";
import { helpersFor, startHelpers } from "../threads/pool.ts";
import { CleanFile } from "./clean-file.ts";
import { Collector } from "./collector.ts";
import { collectList, collectValues } from "./documents.ts";
import { type Framing, framingOf } from "./framing.ts";
import { LineCollector } from "./lines.ts";
import { Parser } from "./parser.ts";
import { ItemPath } from "./path.ts";
import type { Oddity } from "./scalars.ts";
import type { FirstPass } from "./scan/block.ts";
import { scanLines } from "./scan/scan.ts";
import { JsonFault } from "./tokens.ts";
import { Window } from "./window.ts";

const WARNINGS: Record<Oddity, (location: Text, key?: string) => Text> = {
  "loose-json": (location) =>
    text`the file is not strict JSON (first at ${location}); comments, single quotes, bare keys and trailing commas were read as meant`,
  "repeated-key": (location, key) =>
    text`a JSON record has the same key twice (first ${JSON.stringify(key)} at ${location}); the last value was kept`,
  "lone-surrogate": (location) =>
    text`a JSON string holds half of a surrogate pair, which is no character (first at ${location}); it was read as U+FFFD`,
  "not-finite": (location) =>
    text`NaN and Infinity are not JSON numbers (first at ${location}); they were read as null`,
};

function* plainItems(path: string): Generator<Item> {
  for (const line of readLines(path)) yield JSON.parse(line) as Item;
}

/** JavaScript lists the keys that look like indexes first. Past the limit on columns, a shape may not know of them. */
function hasMovableKey({ fields, element }: Shape): boolean {
  if (fields.size > limits.columns || (element && hasMovableKey(element))) return true;
  return [...fields].some(([name, field]) => /^\d+$/.test(name) || hasMovableKey(field));
}

function read(
  input: string,
  window: Window,
  framing: Framing,
  options: InputOptions,
  context: FormatContext,
): DocumentSource {
  window.seek(0);
  const path = options.path === undefined ? undefined : new ItemPath(options.path, context.tick);
  const file = new CleanFile(input, context.tempPath("ndjson"));
  const parser = new Parser(window, context.tick);
  const collector = new Collector(parser, file, framing !== "lines");
  try {
    let lines: LineCollector["read"] | undefined;
    let isSeveral = false;
    let firstPass: FirstPass | undefined;
    const isForKernel = framing === "lines" && path === undefined;
    if (!isForKernel) requireUtf8(input);
    if (framing === "lines") {
      const taker = new LineCollector(collector, context);
      if (isForKernel) firstPass = scanLines(input, taker, context);
      else taker.readLines(0, Infinity, path);
      lines = taker.read;
    } else if (framing === "values" || path !== undefined) isSeveral = collectValues(collector, path) > 1;
    else if (!collectList(collector)) return read(input, window, "values", options, context);
    const { shape, rows, oddities } = collector;
    const layout = { path: file.finish(), shape, firstPass };
    collector.acceptOddities();
    for (const { oddity, offset, key } of oddities.values()) {
      context.warn(oddity, WARNINGS[oddity](window.locationOf(offset), key));
    }
    path?.conclude(context);
    const itemsOf = shape.spelled || hasMovableKey(shape) ? unspool : plainItems;
    return {
      kind: "documents",
      info: { format: lines || isSeveral ? "ndjson" : "json", ...(path && { path: path.text }) },
      rows,
      skipped: 0,
      ...lines,
      items: () => itemsOf(layout.path),
      layout: () => layout,
    };
  } finally {
    file.close();
  }
}

/** `path` has no byte-order mark, and is checked to be UTF-8. `format` is a hint: the content settles which of the two it is. */
export async function readJson(
  path: string,
  format: "json" | "ndjson",
  options: InputOptions,
  context: FormatContext,
): Promise<DocumentSource> {
  await startHelpers(helpersFor(statSync(path).size, context.budget?.memoryMb));
  const window = new Window(path);
  try {
    const parser = new Parser(window, context.tick);
    const framing = context.areLines ? "lines" : framingOf(parser, format, options.format !== undefined);
    return read(path, window, framing, options, context);
  } catch (error) {
    if (!(error instanceof JsonFault)) throw error;
    const [state, wayOut] = error.isCut ? ["cut short", "Send the whole file."] : ["broken", "Mend it there."];
    const message = text`the JSON is ${state} at ${window.locationOf(error.offset)}: ${error.message}. ${wayOut}`;
    throw new SluiceError("bad-json", message, { cause: error });
  } finally {
    window.close();
  }
}
