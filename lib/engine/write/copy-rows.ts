// Where a result's lines are mostly cells or items of a file that no step has touched, DuckDB only picks the rows, and
// their bytes are copied from the file (formats/columns/weave.ts).
import { rmSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import type { PickFile } from "../../formats/columns/picks.ts";
import { type LinePart, weave } from "../../formats/columns/weave.ts";
import { addedMembers } from "../../table/json/encode.ts";
import { order, type Plan } from "../../table/plan/nodes.ts";
import { select } from "../../table/plan/print.ts";
import { list, literal, raw, type Sql, sql } from "../../table/sql/fragment.ts";
import { evaluate, evaluateOne, isInOrder, type Table } from "../../table/table.ts";
import { countOf } from "../../values/shape.ts";
import { type Offer, offersIn } from "./row-offers.ts";
import type { LineLayout } from "../database/session.ts";
import type { Workspace } from "../workspace.ts";

const MB = 1024 ** 2;
/** Rows in the file's order need only a small window. In any other order, each window is a pass over the file. */
const WINDOW = { leastMb: 24, mostMb: 512, share: 0.2 };
const USUAL_PICK_BYTES = 50;
const PICKS_FORMAT = raw("format csv, header false, quote '', escape '', compression none, new_line e'\\n'");

/** A line's parts, with the SQL of each text among them. */
interface Line {
  readonly parts: LinePart[];
  readonly texts: Sql[];
  readonly delimiter: string;
}

/**
 * Where the rows are wanted just in their file's order, the kernel puts them back in it more quickly than DuckDB would
 * sort them, provided that the picks fit in `spareBytes`.
 */
async function pickRows(
  work: Workspace,
  given: Table,
  offer: Offer,
  texts: readonly Sql[],
  spareBytes: number,
): Promise<PickFile> {
  const db = await work.session();
  const [table, names] = evaluate(given, texts);
  const pick = [offer.position, ...names.flatMap((text) => [sql`strlen(${text})`, text])];
  const path = work.tempPath("picks");
  const copy = (plan: Plan): Promise<number> => db.copy(select(plan, pick), path, PICKS_FORMAT);
  if (isInOrder(table)) return { path, count: await copy(table.plan) };
  const [first, ...others] = table.order;
  const isByRow = first?.sql === offer.position && !first.desc && others.length === 0;
  if (isByRow && spareBytes > 0) {
    const count = await copy(table.plan);
    if (statSync(path).size <= spareBytes) return { path, count, isUnordered: true };
  }
  // The lengths and digits are made after the sort, so that it carries as little as it can.
  return { path, count: await copy(order(table.plan, table.order)) };
}

async function write(
  work: Workspace,
  table: Table,
  offer: Offer,
  line: Line,
  path: string,
  layout: LineLayout,
): Promise<number> {
  const { prefix = "", separator = "\n", suffix = separator } = layout;
  const source = offer.layout.rowBlocks();
  const mostBytes = Math.min(Math.max(WINDOW.leastMb, WINDOW.share * work.budget.memoryMb), WINDOW.mostMb) * MB;
  const rows = source.blocks.reduce((sum, block) => sum + block.rows, 0);
  const picks = await pickRows(work, table, offer, line.texts, rows * USUAL_PICK_BYTES < mostBytes ? mostBytes : 0);
  if (picks.count === 0) return 0;
  const isInFileOrder = table.order[0]?.sql === offer.position && !table.order[0].desc;
  const weaving = {
    source,
    picks,
    parts: [...line.parts, { kind: "literal", text: separator } as const],
    delimiter: line.delimiter,
    windowBytes: isInFileOrder ? WINDOW.leastMb * MB : mostBytes,
    tick: work.tick,
  };
  const file = await open(path, "w");
  try {
    await file.writeFile(prefix);
    const end = await weave(weaving, file, Buffer.byteLength(prefix));
    if (suffix !== separator) {
      await file.truncate(end - separator.length);
      await file.write(suffix, end - separator.length);
    }
  } finally {
    await file.close();
    rmSync(picks.path);
  }
  return picks.count;
}

/** A result's cell: its text, and that text as it is written. */
export interface OutputCell {
  readonly text: Sql;
  readonly written: Sql;
}

function lineOfCells(cells: readonly OutputCell[], { columns }: Offer, delimiter: string): Line {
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
  const [offer] = offersIn(table.plan);
  const saves = ({ text }: OutputCell): boolean => {
    const column = offer?.columns.get(text);
    return column !== undefined && !offer?.layout.has(column);
  };
  // A line of one empty cell needs quotes.
  const canCopy = offer !== undefined && cells.length > 1 && Buffer.byteLength(delimiter) === 1;
  if (!canCopy || !cells.some(saves)) return undefined;
  return write(work, table, offer, lineOfCells(cells, offer, delimiter), path, layout);
}

/** Write items as JSON, and give their count. Undefined unless each is its file's, with at most some fields added. */
export function copyItems(
  work: Workspace,
  table: Table,
  path: string,
  layout: LineLayout,
): Promise<number> | undefined {
  const [offer] = offersIn(table.plan);
  const item = table.base?.item;
  if (!item || item.sql !== offer?.item || item.shape.spelled || offer.layout.has(0)) return undefined;
  const added = addedMembers(table, "output");
  const whole: LinePart = { kind: "cells", first: 0, last: 0 };
  if (added === "none") return write(work, table, offer, { parts: [whole], texts: [], delimiter: "," }, path, layout);
  // After the brace of an empty record there must be no comma.
  const areAllFilled = [...item.shape.fields.values()].some((field) => countOf(field) === countOf(item.shape));
  if (added === undefined || !areAllFilled) return undefined;
  const parts: LinePart[] = [whole, { kind: "backspace" }, { kind: "text" }];
  const [rows, members] = evaluateOne(table, added);
  const texts = [sql`concat(',' || nullif(${members}, ''), '}')`];
  return write(work, rows, offer, { parts, texts, delimiter: "," }, path, layout);
}
