// The WebAssembly kernel, in AssemblyScript, for the inner loops that scan CSV and NDJSON, gather column statistics and
// copy rows to a result. lib/kernels/table.ts declares it to TypeScript and manages its memory.
export { CODE_PAGE, useCodePage } from "./table/bytes";
export { addRow, areAllVerbatim, cellAt, listLineJumps, rows, setCell, startGrid } from "./table/grid";
export { compact, countLines, takeLines, trustLines } from "./table/json";
export { BOOLEANS, DIGITS, LISTS, NULLS, NUMERALS, PLAIN_WORDS, RECORDS, SCALE, STRINGS } from "./table/json-slots";
export { COLUMN, HAS_TAGS, IS_BARE, IS_IRREGULAR, KEY, KEY_BYTES, SLOT_BYTES } from "./table/json-slots";
export { addLabel } from "./table/labels";
export { splitLines } from "./table/lines";
export { PATTERN_BYTES, startPatterns } from "./table/patterns";
export * from "./table/observe";
export { INK, setHeader } from "./table/ordinary";
export { GROUP, layOut, lengthsEnd } from "./table/pages";
export {
  areAscending,
  leastRow,
  mostRow,
  PICK_BYTES,
  pickCount,
  readPicks,
  sortPicks,
  startPicks,
} from "./table/picks";
export { startRepeats } from "./table/repeats";
export { line, runawayQuote, sawQuotes, setDialect, split, startText } from "./table/split";
export { MARKER_STARTS } from "./table/text-pattern";
export * from "./table/copy-rows";

export const FREE_MEMORY: usize = __heap_base;
