// CSV and TSV. Each line is put together in SQL, so that a cell is only searched for what its type allows it to hold.
import { writeFileSync } from "node:fs";
import type { TextStyle } from "../../formats/output/style.ts";
import { SIGN_PATTERN } from "../../schema/currencies.ts";
import { type Column, familyOf, shapeOf } from "../../table/column.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { anyOf, list, literal, quoteText, sql, Sql } from "../../table/sql/fragment.ts";
import { evaluate, selectInOrder } from "../../table/table.ts";
import type { Flow } from "../flow.ts";
import type { Workspace } from "../workspace.ts";
import { copyCells } from "./copy-rows.ts";

/** Written so that JavaScript and DuckDB read them alike. */
const FORMULA = "^[=+@\\t\\r-]";
/** With no space after it, a code and digits would be a reference to a cell. */
const UNIT = `(?:${SIGN_PATTERN}|[A-Z]{3}(?: |$))`;
const FIGURE = "[\\d.][\\d ().,'’\u00a0\u202f/-]*";
/** A lone minus, a number, an amount or a phone number. */
const HARMLESS = `^(?:-|[+-][ (]*(?:${UNIT} ?)?${FIGURE}(?:[eE][+-]?\\d+|%|${UNIT}| ?(?:x|ext\\.?) ?\\d+)?)$`;

const ESCAPED =
  "a cell that a spreadsheet would run as a formula got a leading '. Set output.escapeFormulas to false to keep it as it is.";

function mayBeFormula(column: Column): boolean {
  return column.storage === "cell"
    ? column.cells.kind === "text" && column.cells.formulas
    : shapeOf(column).strings > 0;
}

/** The characters that would need quotes and that the column may hold. */
function hazardsOf(column: Column, delimiter: string): string[] {
  const family = familyOf(column);
  if (family === "empty") return [];
  if (column.storage === "cell" && column.freeOf === delimiter) return [];
  const isSimple = family === "number" || family === "boolean";
  if (isSimple && !shapeOf(column).spelled && /[,;|\t]/.test(delimiter)) return [];
  return isSimple ? [delimiter] : [delimiter, '"', "\n", "\r"];
}

function headerCell(work: Workspace, name: string, { delimiter, quoteAll }: TextStyle, escapes: boolean): string {
  const isFormula = escapes && new RegExp(FORMULA).test(name) && !new RegExp(HARMLESS).test(name);
  if (isFormula) work.warn("formula-escaped", ESCAPED);
  const cell = isFormula ? `'${name}` : name;
  return quoteAll || /["\r\n]|^$/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

function escapedCell(text: Sql, warning: Sql): Sql {
  const mayStartFormula = sql`ascii(${text}) in (9, 13, 43, 45, 61, 64)`;
  const isFormula = sql`regexp_matches(${text}, ${literal(FORMULA)}) and not regexp_matches(${text}, ${literal(HARMLESS)})`;
  const escaped = sql`case when ${isFormula} then case when ${warning} then '''' || ${text} end else ${text} end`;
  return sql`case when ${mayStartFormula} then ${escaped} else ${text} end`;
}

const inQuotes = (cell: Sql): Sql => sql`('"' || replace(${cell}, '"', '""') || '"')`;

function quotedCell(cell: Sql, hazards: readonly string[]): Sql {
  if (hazards.length === 0) return cell;
  const needsQuotes = anyOf(hazards.map((hazard) => sql`contains(${cell}, ${literal(hazard)})`));
  return sql`case when ${needsQuotes} then ${inQuotes(cell)} else ${cell} end`;
}

export async function writeDelimited(work: Workspace, flow: Flow, path: string, style: TextStyle): Promise<number> {
  const { delimiter, newline, quoteAll } = style;
  const { header = true, escapeFormulas = true } = work.recipe.output;
  const given = await flow.table();
  const db = await work.session();
  const { columns } = given;
  const written = columns.map((column) => asWritten(given, column));
  const [withTexts, texts] = evaluate(given, written);
  const warning = db.warning("formula-escaped", ESCAPED);
  const escaped = columns.map((column, index) => {
    const text = texts[index] as Sql;
    return escapeFormulas && mayBeFormula(column) ? escapedCell(text, warning) : text;
  });
  const [table, cells] = evaluate(withTexts, escaped);
  const quoted = columns.map((column, index) => {
    const cell = cells[index] as Sql;
    return quoteAll ? inQuotes(sql`coalesce(${cell}, '')`) : quotedCell(cell, hazardsOf(column, delimiter));
  });
  // A line with nothing on it would be taken for no row at all.
  const line =
    columns.length > 1
      ? sql`concat(${list(quoted, `, ${quoteText(delimiter)}, `)})`
      : sql`coalesce(nullif(${quoted[0] ?? literal("")}, ''), '""')`;
  const names = columns.map(({ name }) => headerCell(work, name, style, escapeFormulas));
  const prefix = header && names.length > 0 ? `${names.join(delimiter)}${newline}` : "";
  const layout = { prefix, separator: newline, suffix: newline };
  const output = cells.map((text, index) => ({ text, written: quoted[index] as Sql }));
  const copied = quoteAll ? undefined : copyCells(work, table, output, delimiter, path, layout);
  const count = await (copied ?? db.copyLines(selectInOrder(table, [line]), path, layout));
  if (count === 0) writeFileSync(path, prefix);
  return count;
}
