// The format `lines`: an item a line.
import { SluiceError } from "../values/errors.ts";
import { type Item, textOf } from "../values/item.ts";
import { toJson } from "../values/json-write.ts";
import { LineIndex } from "./files/line-index.ts";
import { writeText } from "./files/line-file.ts";
import type { InputOptions } from "./options.ts";
import type { FormatContext } from "./context.ts";
import type { DocumentSource } from "./source.ts";
import { spooledSource } from "./files/spool.ts";
import { linesOf } from "./text/blocks.ts";

export function readTextLines(path: string, { skip = 0 }: InputOptions, context: FormatContext): DocumentSource {
  const index = new LineIndex();
  let line = 0;
  let rows = 0;
  let skipped = 0;
  function* texts(): Generator<string> {
    for (const [text] of linesOf(path)) {
      context.tick();
      if (++line <= skip) continue;
      if (text === "") skipped++;
      else {
        index.add(rows++, line);
        yield text;
      }
    }
  }
  return { ...spooledSource(texts(), "lines", context), skipped, lineOf: index.lineOf };
}

/** Text is written as it is, and any other item as JSON. */
export function writeLines(items: Iterable<Item>, path: string, newline: string): void {
  let position = 0;
  writeText(path, (writer) => {
    for (const item of items) {
      const text = textOf(item) ?? toJson(item);
      if (/[\r\n]/.test(text))
        throw new SluiceError("line-break", [
          { item: position },
          " holds a line break, so it cannot be written as one line. Use ndjson.",
        ]);
      writer.write(text + newline);
      position++;
    }
  });
}
