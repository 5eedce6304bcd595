// A recipe's SQL, parsed by DuckDB and checked for what a recipe may not use.
import { SluiceError } from "../../values/errors.ts";
import { parseJson } from "../../values/json-parse.ts";
import type { Details } from "../../values/problems/problem.ts";
import type { Database } from "../database.ts";
import { literal, sql } from "../sql/fragment.ts";
import { unquotedDateIn } from "./tokens.ts";

/** A node of DuckDB's serialized syntax tree. */
export interface Ast {
  readonly [key: string]: unknown;
}

export function badSql(message: string, details?: Details): SluiceError {
  return new SluiceError("bad-expression", message, details);
}

/** Every object in a syntax tree. */
export function nodesOf(root: Ast): Ast[] {
  const nodes: object[] = [root];
  for (const node of nodes) {
    for (const child of Object.values(node))
      if (typeof child === "object" && child !== null) nodes.push(child as object);
  }
  return nodes as Ast[];
}

/** DuckDB's settings hold paths and environment variables, and its queries hold paths. These would show them. */
const SHOWS_SETTINGS =
  /^(current_(setting|query)|getenv|json_serialize_plan|(pg|duckdb|pragma)_(settings|database\w*|secret\w*|temporary\w*|logs))$/i;

const QUOTING = "Note that a field whose name has spaces or is a keyword goes in double quotes.";

function refuseUnquotedDate(text: string): void {
  const date = unquotedDateIn(text);
  if (date === undefined) return;
  const inQuery = /^\d{4}-/.test(date) ? "" : ", or in a query as 'YYYY-MM-DD'";
  const advice = `Write it as '${date}'${inQuery}. For arithmetic, put spaces between the numbers and the signs.`;
  throw badSql(`${date} in ${JSON.stringify(text)} is no date without single quotes. ${advice}`);
}

/** The syntax tree of exactly one SELECT. */
export async function parseSelect(db: Database, text: string, shown = text): Promise<Ast> {
  refuseUnquotedDate(shown);
  const [[json] = []] = await db.rows(sql`select json_serialize_sql(${literal(text)})`);
  const tree = parseJson(json as string) as Ast;
  const statements = (tree.statements ?? []) as Ast[];
  const quoted = JSON.stringify(shown);
  if (tree.error) {
    const [fault = ""] = String(tree.error_message).split("\n");
    if (fault.startsWith("Only SELECT")) throw badSql(`${quoted} must be one SELECT, and nothing else`);
    throw badSql(`cannot read ${quoted}: ${fault}${fault.startsWith("syntax error") ? `. ${QUOTING}` : ""}`);
  }
  if (statements.length !== 1) throw badSql(`${quoted} must be exactly one statement`);
  const select = (statements[0] as Ast).node as Ast;
  const name = nodesOf(select)
    .map((node) => `${node.function_name ?? node.table_name}`)
    .find((each) => SHOWS_SETTINGS.test(each));
  if (name !== undefined) throw badSql(`a recipe cannot use ${name}`);
  return select;
}

/** The table functions that read nothing but their arguments. */
const PURE_TABLE_FUNCTIONS = ["range", "generate_series", "unnest", "repeat", "json_each", "json_tree"];

/** Parse exactly one SELECT that reads only tables. */
export async function parseQuery(db: Database, text: string): Promise<Ast> {
  const select = await parseSelect(db, text);
  for (const node of nodesOf(select)) {
    const name = node.type === "TABLE_FUNCTION" ? String((node.function as Ast).function_name) : undefined;
    if (name !== undefined && !PURE_TABLE_FUNCTIONS.includes(name.toLowerCase())) {
      throw badSql(`a query reads only "input" and the collections named in "with", so it cannot use ${name}(…)`);
    }
  }
  return select;
}
