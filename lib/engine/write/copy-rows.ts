// Where a result's lines are mostly cells or items of a file that no step has touched, DuckDB only picks the rows, and
// their bytes are copied from the file (formats/row-copy).
import { appendFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { copyRows } from "../../formats/row-copy/copy.ts";
import type { LinePart } from "../../formats/row-copy/lines.ts";
import { indexPicks, type Picks } from "../../formats/row-copy/picks.ts";
import type { RowBlocks } from "../../formats/row-copy/row-blocks.ts";
import { type MemoryBudget, type Task, tasksByRow, tasksInOrder } from "../../formats/row-copy/tasks.ts";
import { helpersFor } from "../../formats/threads/pool.ts";
import { countOf } from "../../schema/shape.ts";
import { addedMembers } from "../../table/json/encode.ts";
import { order, type Plan } from "../../table/plan/nodes.ts";
import { select } from "../../table/plan/print.ts";
import { list, literal, raw, sql, type Sql } from "../../table/sql/fragment.ts";
import { evaluate, evaluateOne, isInOrder, type Table } from "../../table/table.ts";
import { type CopyableFile, copyableRowsOf } from "../database/scan.ts";
import type { LineLayout } from "../database/session.ts";
import type { Workspace } from "../workspace.ts";

const MB = 1024 ** 2;
/**
 * The memory for picks and lines. Rows that are not in the file's order take a pass over it each time that they fill
 * this.
 */
const ROOM = { leastMb: 24, mostMb: 512, share: 0.2 };
const USUAL_PICK_BYTES = 50;
const PICKS_FORMAT = raw("format csv, header false, quote '', escape '', compression none, new_line e'\\n'");

/** A line's parts, with the SQL of each text among them. */
interface Line {
  readonly parts: LinePart[];
  readonly texts: Sql[];
  readonly delimiter: string;
}

function roomFor({ budget }: Workspace, { blocks }: RowBlocks): MemoryBudget {
  const megabytes = Math.min(Math.max(ROOM.leastMb, ROOM.share * budget.memoryMb), ROOM.mostMb);
  const fileBytes = blocks.reduce((sum, { from, to }) => sum + to - from, 0);
  return { bytes: megabytes * MB, threads: 1 + helpersFor(fileBytes, budget.memoryMb) };
}

/**
 * If the rows are wanted in their file's order, the kernel restores that order more quickly than DuckDB would sort
 * them, provided that the picks fit in memory.
 */
async function pickRows(
  work: Workspace,
  given: Table,
  { position }: CopyableFile,
  texts: readonly Sql[],
  source: RowBlocks,
  room: MemoryBudget,
): Promise<{ picks: Picks; tasks: Task[] }> {
  const db = await work.session();
  const [table, names] = evaluate(given, texts);
  const pick = [position, ...names.flatMap((text) => [sql`strlen(${text})`, text])];
  const path = work.tempPath("picks");
  const picksOf = async (plan: Plan): Promise<Picks> => {
    const count = await db.copy(select(plan, pick), path, PICKS_FORMAT);
    return indexPicks(path, count, source, work.tick);
  };
  const [first, ...others] = table.order;
  const isByRow = first?.sql === position && !first.desc && others.length === 0;
  const rows = source.blocks.reduce((sum, block) => sum + block.rows, 0);
  if (isByRow && !isInOrder(table) && rows * USUAL_PICK_BYTES < room.bytes) {
    const picks = await picksOf(table.plan);
    const tasks = tasksByRow(picks, source, room);
    if (tasks) return { picks, tasks };
  }
  // The lengths and digits are made after the sort, so that it carries as little as it can.
  const picks = await picksOf(isInOrder(table) ? table.plan : order(table.plan, table.order));
  return { picks, tasks: tasksInOrder(picks, source, room) };
}

async function write(
  work: Workspace,
  table: Table,
  copyable: CopyableFile,
  { parts, texts, delimiter }: Line,
  path: string,
  layout: LineLayout,
): Promise<number> {
  const { prefix = "", separator = "\n", suffix = separator } = layout;
  const source = copyable.layout.rowBlocks();
  const room = roomFor(work, source);
  const { picks, tasks } = await pickRows(work, table, copyable, texts, source, room);
  if (picks.count === 0) return 0;
  writeFileSync(path, prefix);
  const line = { parts: [...parts, { kind: "literal", text: separator } as const], delimiter };
  const end = copyRows({ source, picksPath: picks.path, line, path }, tasks, room.threads, work.tick);
  truncateSync(path, end - separator.length);
  appendFileSync(path, suffix);
  rmSync(picks.path);
  return picks.count;
}

/** A result's cell: its text, and that text as it is written. */
export interface OutputCell {
  readonly text: Sql;
  readonly written: Sql;
}

function lineOfCells(cells: readonly OutputCell[], { columns }: CopyableFile, delimiter: string): Line {
  const parts: LinePart[] = [];
  const pieces: Sql[][] = [];
  for (const { text, written } of cells) {
    const column = columns.get(text);
    const last = parts.at(-1);
    if (column === undefined && last?.kind === "text") pieces.at(-1)?.push(literal(delimiter), written);
    else if (last?.kind === "cells" && column === last.last + 1) parts[parts.length - 1] = { ...last, last: column };
    else {
      if (last) parts.push({ kind: "literal", text: delimiter });
      if (column === undefined) pieces.push([written]);
      parts.push(column === undefined ? { kind: "text" } : { kind: "cells", first: column, last: column });
    }
  }
  return { parts, texts: pieces.map((each) => sql`concat(${list(each)})`), delimiter };
}

/**
 * Write delimited lines whose cells are quoted only where they must be, and give their count. Undefined when copying
 * would gain nothing, as DuckDB has all the cells already.
 */
export function copyCells(
  work: Workspace,
  table: Table,
  cells: readonly OutputCell[],
  delimiter: string,
  path: string,
  layout: LineLayout,
): Promise<number> | undefined {
  const copyable = copyableRowsOf(table.plan);
  const saves = ({ text }: OutputCell): boolean => {
    const column = copyable?.columns.get(text);
    return column !== undefined && !copyable?.layout.has(column);
  };
  // A line of one empty cell needs quotes.
  const canCopy = copyable !== undefined && cells.length > 1 && Buffer.byteLength(delimiter) === 1;
  if (!canCopy || !cells.some(saves)) return undefined;
  return write(work, table, copyable, lineOfCells(cells, copyable, delimiter), path, layout);
}

/** Write items as JSON, and give their count. Undefined unless each is its file's, with at most some fields added. */
export function copyItems(
  work: Workspace,
  table: Table,
  path: string,
  layout: LineLayout,
): Promise<number> | undefined {
  const copyable = copyableRowsOf(table.plan);
  const item = table.base?.item;
  if (!item || item.sql !== copyable?.item || item.shape.spelled || copyable.layout.has(0)) return undefined;
  const added = addedMembers(table, "output");
  const whole: LinePart = { kind: "cells", first: 0, last: 0 };
  if (added === "none")
    return write(work, table, copyable, { parts: [whole], texts: [], delimiter: "," }, path, layout);
  // After the brace of an empty record there must be no comma.
  const areAllFilled = [...item.shape.fields.values()].some((field) => countOf(field) === countOf(item.shape));
  if (added === undefined || !areAllFilled) return undefined;
  const parts: LinePart[] = [whole, { kind: "backspace" }, { kind: "text" }];
  const [rows, members] = evaluateOne(table, added);
  const texts = [sql`concat(',' || nullif(${members}, ''), '}')`];
  return write(work, rows, copyable, { parts, texts, delimiter: "," }, path, layout);
}
