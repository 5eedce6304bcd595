// A quote that is opened by mistake makes the forgiving reader take in line after line before it gives up. This finds
// the same fault by a search for the next quote.
import { readSync } from "node:fs";
import { limits } from "../../../values/limits.ts";
import { type DataRow, type FilePosition, otherDialects, type RowReader, type ScanSettings } from "../data-rows.ts";
import { MOST_LINES, NEVER_CLOSED, NOT_DOUBLED } from "../records.ts";

const block = Buffer.allocUnsafe(1 << 16);

/** The first quote from a byte on that is not doubled, and the character after it; undefined if none is near enough. */
function closingQuote(file: number, from: number, quote: string): { offset: number; after: string } | undefined {
  for (let offset = from; offset - from < limits.lineBytes;) {
    const bytes = block.subarray(0, readSync(file, block, 0, block.length, offset));
    if (bytes.length === 0) break;
    const at = bytes.indexOf(quote.charCodeAt(0));
    if (at < 0 || at === block.length - 1) {
      offset += at < 0 ? bytes.length : at;
      continue;
    }
    const after = bytes.toString("latin1", at + 1, at + 2);
    if (after !== quote) return { offset: offset + at, after };
    offset += at + 2;
  }
  return undefined;
}

function breaksIn(file: number, from: number, to: number): number {
  let breaks = 0;
  for (let offset = from; offset < to; offset += block.length - 1) {
    // One byte more than is counted tells a lone return from half of a CRLF.
    const text = block.toString("latin1", 0, readSync(file, block, 0, Math.min(block.length, to + 1 - offset), offset));
    breaks += text.match(/\n(?=[^])|\r(?=[^\n])/g)?.length ?? 0;
  }
  return breaks;
}

function faultOf(file: number, opening: number, { dialect }: ScanSettings): string | undefined {
  if (dialect.backslash) return undefined;
  const closing = closingQuote(file, opening + 1, dialect.quote);
  if (closing === undefined) return NEVER_CLOSED;
  const mayEndCell = ["", " ", "\r", "\n", dialect.delimiter].includes(closing.after);
  if (mayEndCell) return undefined;
  const hasTooManyLines =
    closing.offset - opening >= MOST_LINES && breaksIn(file, opening, closing.offset) >= MOST_LINES;
  return hasTooManyLines ? NEVER_CLOSED : NOT_DOUBLED;
}

/** Reads a row with a runaway quote at `opening`. The cells before that quote are valid and on the row's first line. */
export function readRunaway(
  reader: RowReader,
  position: FilePosition,
  opening: number,
  settings: ScanSettings,
): DataRow | undefined {
  const fault = faultOf(reader.file, opening, settings);
  if (fault === undefined) return reader.read(position);
  const row = reader.readWith(position, (queue) => {
    const [text = "", ending] = queue.peek(0) ?? [];
    const cells = text.split(settings.dialect.delimiter);
    const counts = { lineCount: 1, quotedCells: 0, strayQuotes: 0 };
    return { line: position.line, text, cells, isEnded: ending !== "", ...counts, fault };
  }) as DataRow;
  return otherDialects(settings, row).length > 0 ? reader.read(position) : row;
}
