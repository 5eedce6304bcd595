// The kernel that reads tables. lib/kernels/table.ts describes it to TypeScript, and owns its memory.
export { CODE_PAGE, useCodePage } from "./table/bytes";
export { addRow, cellAt, listLineJumps, rows, setCell, startGrid } from "./table/grid";
export { LOOK_BYTES, startLooks } from "./table/looks";
export * from "./table/observe";
export { INK, setHeader } from "./table/ordinary";
export { MARKER_STARTS } from "./table/text-look";
export { GROUP, layOut, lengthsEnd } from "./table/pages";
export { startRepeats } from "./table/repeats";
export { line, runawayQuote, sawQuotes, setDialect, split, startText } from "./table/split";

export const FREE_MEMORY: usize = __heap_base;
