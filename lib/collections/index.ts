// General data structures that the package exports. They know nothing of recipes or tables.
export { BitSet } from "./bit-set.ts";
export { History, type HistoryOptions } from "./history.ts";
export { InternPool } from "./intern-pool.ts";
export { LabeledTable } from "./labeled-table.ts";
export { LazyCopy } from "./lazy-copy.ts";
export { type GraphMapping, mapGraph } from "./map-graph.ts";
export { MultiMap } from "./multi-map.ts";
export { NdView, type Slots } from "./nd-view.ts";
export { PriorityQueue } from "./priority-queue.ts";
export { RangeList } from "./range-list.ts";
export { type GridCell, SparseGrid } from "./sparse-grid.ts";
export { type Tuple, TupleMap } from "./tuple-map.ts";
export { TupleSet } from "./tuple-set.ts";
