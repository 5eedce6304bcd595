// engine/rejects makes the file that `output.rejects` asks for. This file finds each reject's original row in the
// input. The rows are kept as lines of JSON, so that a batch can join those of its files before table.ts writes them.
import type { Declaration } from "../../columns/declaration.ts";
import { matcherOf } from "../../columns/headers.ts";
import { readLines, writeText } from "../../formats/files/line-file.ts";
import { untypedOf } from "../../formats/source.ts";
import { namesOf } from "../../table/table.ts";
import { isList, isRecord, type Item, numeralOf, Spelled } from "../../values/item.ts";
import { parseJson } from "../../values/json-parse.ts";
import { toJson } from "../../values/json-write.ts";
import { entriesOf, fieldOf } from "../../values/record.ts";
import type { Reject } from "../../values/report.ts";
import type { Opened } from "../flow.ts";
import type { NamedMember } from "../read/collection.ts";
import type { Workspace } from "../workspace.ts";

/** The input as it was read, before any column was checked. */
export interface InputRows {
  readonly members: readonly NamedMember[];
  readonly declaration?: Declaration;
  /** How many of the run's first rejects are input rows that could not be read. */
  readonly unread: number;
}

const inputs = new WeakMap<Workspace, InputRows>();

export function rememberInput(work: Workspace, rows: InputRows): void {
  inputs.set(work, rows);
}

export interface CorrectionColumn {
  readonly header: string;
  /** The same for the headers of several files that mean one declared column. */
  readonly key: string;
  /** For a declared number: the decimal mark that its text must have, or `either` if each cell may have its own. */
  readonly decimal?: "." | "," | "either";
}

/** The columns of the rows below it. */
export interface CorrectionHead {
  readonly columns: readonly CorrectionColumn[];
  readonly hasSemicolons?: boolean;
}

export interface CorrectionRow {
  /** Each is text, or a number or boolean that the format stored as such. There may be more cells than columns. */
  readonly cells: readonly Item[];
  readonly marked?: readonly number[];
  /** In a batch, the key of the row's file. */
  readonly file?: string;
  readonly source?: string;
  readonly line?: number;
  readonly reason: string;
}

type Note = Omit<Reject, "item">;

function cellOf(item: Item | undefined, isTyped: boolean): Item {
  if (item === undefined || item === null) return null;
  if (isList(item) || isRecord(item)) return toJson(item);
  const isNumber = numeralOf(item) !== undefined && !(item instanceof Spelled && item.kind === "digits");
  return isTyped && (isNumber || typeof item === "boolean") ? item : String(item);
}

function headOf(work: Workspace, headers: readonly string[], hasSemicolons = false): CorrectionHead {
  const declared = matcherOf(inputs.get(work)?.declaration?.columns ?? []);
  const columns = headers.map((header): CorrectionColumn => {
    const column = declared.columnOf(header);
    const stated = column?.decimal ?? work.valueOptions.decimal;
    return {
      header,
      key: column?.name ?? header,
      decimal: stated ?? (column?.type === "number" ? "either" : undefined),
    };
  });
  return { columns, hasSemicolons };
}

function rowOf({ columns }: CorrectionHead, cells: readonly Item[], note: Note): CorrectionRow {
  const { source, line, position, reason } = note;
  const marked = columns.flatMap(({ header, key }, index) =>
    note.fields?.includes(header) || note.fields?.includes(key) ? [index] : [],
  );
  return { cells, marked, source, line: line ?? (position === undefined ? undefined : position + 1), reason };
}

/** A row that could not be read has its cells, or only its text, which then stands in no column. */
function unreadCells(item: Item, width: number): Item[] {
  return isList(item) ? item.map((cell) => cellOf(cell, true)) : [...Array<Item>(width).fill(null), cellOf(item, true)];
}

function* rejectsIn(path: string): Generator<Reject> {
  for (const line of readLines(path)) yield parseJson(line) as unknown as Reject;
}

/** `first` is the position of the member's first row among all the input's. */
async function rowsOfMember(
  work: Workspace,
  { flow, source, rows }: Opened,
  first: number,
  notes: ReadonlyMap<number, Note>,
  unread: readonly Reject[],
): Promise<Iterable<CorrectionHead | CorrectionRow>> {
  const last = [...notes.keys()].reduce((most, row) => (row < first + rows ? Math.max(most, row) : most), -1);
  if (last < first && unread.length === 0) return [];
  const headers = namesOf(await flow.table());
  const head = headOf(work, headers, source.info.delimiter === ";");
  const isTyped = untypedOf(source) === undefined;
  const items = last < first ? [] : await flow.items();
  const waiting = unread.map((reject) => rowOf(head, unreadCells(reject.item, headers.length), reject)).reverse();
  const cellsOf = (item: Item): Item[] => headers.map((header) => cellOf(fieldOf(item, header), isTyped));
  return (function* () {
    yield head;
    let row = first;
    for (const item of items) {
      const note = notes.get(row);
      while (note?.line !== undefined && (waiting.at(-1)?.line ?? Infinity) < note.line)
        yield waiting.pop() as CorrectionRow;
      if (note) yield rowOf(head, cellsOf(item), note);
      if (++row > last) break;
    }
    yield* waiting.reverse();
  })();
}

/**
 * A row that a step created is written with its own fields. A row of a second collection goes after all the columns.
 */
function* otherRows(work: Workspace, reject: Reject): Generator<CorrectionHead | CorrectionRow> {
  const { item, step, collection } = reject;
  const fields = step !== undefined && collection === undefined && isRecord(item) ? entriesOf(item) : [];
  const names = fields.map(([name]) => name);
  const head = headOf(work, names);
  const cells = fields.length > 0 ? fields.map(([, value]) => cellOf(value, true)) : [cellOf(item, true)];
  yield head;
  yield rowOf(head, cells, { ...reject, position: undefined });
}

function writeLines(path: string, pieces: Iterable<Iterable<CorrectionHead | CorrectionRow>>): string {
  writeText(path, (writer) => {
    const write = (line: CorrectionHead | CorrectionRow): void => {
      if ("columns" in line) return writer.write(`${JSON.stringify(line)}\n`);
      const { cells, ...about } = line;
      writer.write(`${JSON.stringify(about).slice(0, -1)},"cells":${toJson(cells)}}\n`);
    };
    for (const piece of pieces) for (const line of piece) write(line);
  });
  return path;
}

/** A reject with no step is a row that could not be read, of the input unless it names a collection. */
function* rowsNotOfInput(work: Workspace, rejectsPath: string): Generator<CorrectionHead | CorrectionRow> {
  for (const reject of rejectsIn(rejectsPath)) {
    const isUnread = reject.step === undefined && reject.collection === undefined;
    if (!isUnread && reject.row === undefined) yield* otherRows(work, reject);
  }
}

/**
 * The lines that follow the input's own rows. A run in partitions writes them once, from the rejects of all the
 * partitions.
 */
export function writeLastCorrectionRows(work: Workspace, rejectsPath: string): string {
  return writeLines(work.tempPath("ndjson"), [rowsNotOfInput(work, rejectsPath)]);
}

/** Write the rows and give their path. Call it once no more rows can be rejected, while the database is still open. */
export async function writeCorrectionRows(work: Workspace, rejectsPath: string): Promise<string> {
  const { members = [], unread: unreadCount = 0 } = inputs.get(work) ?? {};
  const { partition } = work.setting;
  const notes = new Map<number, Note>();
  const unread: Reject[] = [];
  for (const { item, ...note } of rejectsIn(rejectsPath)) {
    work.tick();
    if (unread.length < unreadCount) unread.push({ ...note, item });
    else if (note.row !== undefined) notes.set(note.row, note);
  }
  const pieces: Iterable<CorrectionHead | CorrectionRow>[] = [];
  let first = partition?.firstRow ?? 0;
  for (const member of members) {
    const own = unread.filter(({ source }) => members.length === 1 || source === member.name);
    pieces.push(await rowsOfMember(work, member, first, notes, own));
    first += member.rows;
  }
  if (partition === undefined) pieces.push(rowsNotOfInput(work, rejectsPath));
  return writeLines(work.tempPath("ndjson"), pieces);
}
