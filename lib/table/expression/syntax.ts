// From DuckDB's syntax tree to ours.
import { type Item, numeralOf } from "../../values/item.ts";
import { toJson } from "../../values/json-write.ts";
import type { Database } from "../database.ts";
import { literal, raw, sql } from "../sql/fragment.ts";
import { BOOLEAN, DATE, DOUBLE, type SqlType, TEXT } from "../sql/types.ts";
import { type Ast, badSql, nodesOf, parseSelect } from "./parse.ts";
import { type Call, callOf, type FrameEnd, numberOf, type Ordering, type Syntax, type Window } from "./tree.ts";

const REFUSED = new Map([
  ["SUBQUERY", "a subquery; use the sql step, or a window such as avg(x) over ()"],
  ["STAR", "*; name the fields"],
  ["PARAMETER", "a parameter"],
  ["POSITIONAL_REFERENCE", "a field's number; name the field"],
]);

const ROW_MAKERS = ["unnest", "unlist", "generate_subscripts", "regexp_split_to_table"];

const OPERATORS = new Map([
  ["COMPARE_EQUAL", "="],
  ["COMPARE_NOTEQUAL", "<>"],
  ["COMPARE_LESSTHAN", "<"],
  ["COMPARE_GREATERTHAN", ">"],
  ["COMPARE_LESSTHANOREQUALTO", "<="],
  ["COMPARE_GREATERTHANOREQUALTO", ">="],
  ["COMPARE_DISTINCT_FROM", "is distinct from"],
  ["COMPARE_NOT_DISTINCT_FROM", "is not distinct from"],
  ["COMPARE_IN", "in"],
  ["COMPARE_NOT_IN", "not in"],
  ["COMPARE_BETWEEN", "between"],
  ["CONJUNCTION_AND", "and"],
  ["CONJUNCTION_OR", "or"],
  ["OPERATOR_NOT", "not"],
  ["OPERATOR_IS_NULL", "is null"],
  ["OPERATOR_IS_NOT_NULL", "is not null"],
  ["OPERATOR_COALESCE", "coalesce"],
  ["OPERATOR_TRY", "try"],
  ["ARRAY_CONSTRUCTOR", "list_value"],
  ["ARRAY_EXTRACT", "array_extract"],
  ["STRUCT_EXTRACT", "struct_extract"],
]);

/** What is needed, besides DuckDB's tree, to convert it. */
interface Source {
  /** The SQL that was parsed, in which DuckDB gives positions as byte offsets. */
  readonly bytes: Buffer;
  readonly castTypes: ReadonlyMap<unknown, SqlType>;
}

const astsOf = (value: unknown): Ast[] => (value ?? []) as Ast[];

function wholeNumber(value: unknown): bigint {
  const numeral = numeralOf(value as Item);
  if (numeral !== undefined) return BigInt(numeral);
  const { upper, lower } = value as Ast;
  return (wholeNumber(upper) << 64n) + wholeNumber(lower);
}

function constantOf(ast: Ast, { bytes }: Source): Syntax {
  const { type, value, is_null: isNull } = ast.value as { type: Ast; value: unknown; is_null: boolean };
  if (isNull) return { kind: "constant" };
  if (type.id === "VARCHAR") return { kind: "constant", text: value as string };
  if (type.id === "BOOLEAN")
    return { kind: "cast", operand: { kind: "constant", text: String(value) }, type: BOOLEAN, isTry: false };
  if (type.id === "DOUBLE") {
    // DuckDB has rounded a number of over 38 digits, so those are taken as they were written.
    const written = /^-?[\d.]{39,}(?![\w.])/.exec(bytes.toString("latin1", Number(ast.query_location)))?.[0];
    return numberOf(
      written && Number(written) === Number(String(value)) ? written : Number(String(value)).toExponential(),
    );
  }
  const units = wholeNumber(value);
  const scale = type.id === "DECIMAL" ? Number((type.type_info as Ast).scale) : 0;
  const digits = String(units < 0 ? -units : units).padStart(scale + 1, "0");
  const point = digits.length - scale;
  return numberOf(`${units < 0 ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}`);
}

function orderingsOf(orders: unknown, source: Source): Ordering[] {
  return astsOf(orders).map((order) => ({
    by: syntaxOf(order.expression as Ast, source),
    desc: order.type === "DESCENDING",
    nullsFirst: order.null_order === "NULLS FIRST",
  }));
}

function optional(ast: unknown, source: Source): Syntax | undefined {
  return ast ? syntaxOf(ast as Ast, source) : undefined;
}

function windowOf(ast: Ast, source: Source): Window {
  const endOf = (boundary: string, offset: unknown): FrameEnd => ({
    side: boundary.includes("PRECEDING") ? "preceding" : boundary.includes("FOLLOWING") ? "following" : "current row",
    offset: optional(offset, source),
  });
  const boundaries = `${ast.start} ${ast.end}`;
  return {
    partitions: astsOf(ast.partitions).map((each) => syntaxOf(each, source)),
    orders: orderingsOf(ast.orders, source),
    unit: boundaries.includes("_ROWS") ? "rows" : boundaries.includes("_GROUPS") ? "groups" : "range",
    start: endOf(ast.start as string, ast.start_expr),
    end: endOf(ast.end as string, ast.end_expr),
    exclude: ast.exclude_clause === "NO_OTHER" ? undefined : String(ast.exclude_clause).replace("_", " "),
    ignoresNulls: ast.ignore_nulls === true,
  };
}

/** `quantile_cont(0.5) within group (order by x)` is `quantile_cont(x, 0.5)`. */
function withoutWithinGroup(call: Call): Call {
  const [order, ...others] = call.orders ?? [];
  const [share] = call.operands;
  if (order === undefined || others.length > 0) return call;
  if (call.name === "mode" && share === undefined) return { ...call, operands: [order.by] };
  if (!call.name.startsWith("quantile_") || share === undefined || call.operands.length > 1) return call;
  const fromTop = call.name === "quantile_cont" ? callOf("-", numberOf("1"), share) : callOf("-", share);
  return { ...call, operands: [order.by, order.desc ? fromTop : share], orders: [] };
}

function functionOf(ast: Ast, source: Source): Call {
  const name = String(ast.function_name).toLowerCase();
  if (ROW_MAKERS.includes(name)) throw badSql(`an expression cannot hold ${name}; use the explode step`);
  // `x.upper()` is `upper(x)`.
  const path = [ast.catalog, ast.schema].filter((part) => part !== "") as string[];
  const subject: Ast[] =
    path.length === 0 || ast.schema === "main" ? [] : [{ class: "COLUMN_REF", column_names: path }];
  const children = [
    ...subject,
    ...astsOf(ast.children),
    ...astsOf([ast.offset_expr, ast.default_expr].filter(Boolean)),
  ];
  return withoutWithinGroup({
    kind: "call",
    name,
    operands: children.map((child) => syntaxOf(child, source)),
    labels: children.map((child) => (child.alias ?? "") as string),
    isDistinct: ast.distinct === true,
    filter: optional(ast.filter ?? ast.filter_expr, source),
    orders: orderingsOf(ast.arg_orders ?? (ast.order_bys as Ast | undefined)?.orders, source),
    window: ast.class === "WINDOW" ? windowOf(ast, source) : undefined,
  });
}

/** `a[2:]` is `array_slice(a, 2, -1)`. DuckDB marks an open end with an empty list. */
function sliceOf([subject, start, end, step]: Ast[], source: Source): Call {
  const stride = optional(step, source);
  const isBackwards = stride?.kind === "constant" && stride.numeral?.startsWith("-");
  const bound = (ast: Ast, isFirst: boolean): Syntax => {
    const isOpen = ast.class === "CONSTANT" && ((ast.value as Ast).type as Ast).id === "LIST";
    return isOpen ? numberOf(isFirst === !isBackwards ? "1" : "-1") : syntaxOf(ast, source);
  };
  const ends = [bound(start as Ast, true), bound(end as Ast, false)];
  return callOf("array_slice", syntaxOf(subject as Ast, source), ...ends, ...(stride ? [stride] : []));
}

function syntaxOf(ast: Ast, source: Source): Syntax {
  const all = (asts: readonly unknown[]): Syntax[] => asts.map((each) => syntaxOf(each as Ast, source));
  switch (ast.class) {
    case "COLUMN_REF":
      return { kind: "field", path: ast.column_names as string[] };
    case "CONSTANT":
      return constantOf(ast, source);
    case "CAST": {
      const type = source.castTypes.get(ast.cast_type) as SqlType;
      return { kind: "cast", operand: syntaxOf(ast.child as Ast, source), type, isTry: ast.try_cast === true };
    }
    case "LAMBDA":
      return { kind: "lambda", parameters: syntaxOf(ast.lhs as Ast, source), body: syntaxOf(ast.expr as Ast, source) };
    case "FUNCTION":
    case "WINDOW":
      return functionOf(ast, source);
    case "CASE": {
      const branches = astsOf(ast.case_checks).flatMap((check) => [check.when_expr, check.then_expr]);
      return callOf("case", ...all([...branches, ast.else_expr]));
    }
    case "COLLATE":
      return callOf("collate", ...all([ast.child]), { kind: "constant", text: ast.collation as string });
  }
  if (ast.type === "ARRAY_SLICE") return sliceOf(astsOf(ast.children), source);
  const name = OPERATORS.get(ast.type as string);
  if (name === undefined)
    throw badSql(`an expression cannot hold ${REFUSED.get(ast.class as string) ?? "this kind of SQL"}`);
  const operands =
    ast.children ?? (ast.class === "BETWEEN" ? [ast.input, ast.lower, ast.upper] : [ast.left, ast.right]);
  return { ...callOf(name), operands: all(operands as Ast[]) };
}

const SIMPLE_TYPES = [BOOLEAN, DATE, DOUBLE, TEXT];

/** The type that a cast names. DuckDB resolves it, from a select of nothing but that cast. */
async function castTypeOf(db: Database, select: Ast, cast: Ast): Promise<SqlType> {
  const { id, type_info: details } = cast.cast_type as Ast;
  const simple = SIMPLE_TYPES.find(({ name }) => name === id && details === null);
  if (simple) return simple;
  const child = { class: "CONSTANT", type: "VALUE_CONSTANT", value: { type: { id: "NULL" }, is_null: true } };
  const node = { ...select, select_list: [{ ...cast, child }] };
  const statement = toJson({ error: false, statements: [{ node }] } as Item);
  const [[query] = []] = await db.rows(sql`select json_deserialize_sql(${literal(statement)})`);
  const [column] = await db.describe(raw(query as string));
  return column?.type as SqlType;
}

function isBareSelect(select: Ast): boolean {
  const list = select.select_list as Ast[] | undefined;
  if (select.type !== "SELECT_NODE" || list?.length !== 1 || list[0]?.alias !== "") return false;
  const clauses = [select.where_clause, select.having, select.qualify, select.sample];
  const lists = [select.modifiers, select.group_expressions] as unknown[][];
  const isPlain = select.aggregate_handling === "STANDARD_HANDLING" && (select.from_table as Ast).type === "EMPTY";
  return isPlain && clauses.every((clause) => clause === null) && lists.every(({ length }) => length === 0);
}

const parsed = new Map<string, Syntax>();
const MOST_CACHED = 500;

/** Parse exactly one expression. The tree does not depend on the data, so a warm process keeps recent ones. */
export async function parseExpression(db: Database, text: string): Promise<Syntax> {
  const known = parsed.get(text);
  if (known) return known;
  const query = `select ${text}`;
  const select = await parseSelect(db, query, text);
  if (!isBareSelect(select)) throw badSql(`${JSON.stringify(text)} must be exactly one expression`);
  const castTypes = new Map<unknown, SqlType>();
  for (const node of nodesOf(select))
    if (node.class === "CAST") castTypes.set(node.cast_type, await castTypeOf(db, select, node));
  const root = syntaxOf(astsOf(select.select_list)[0] as Ast, { bytes: Buffer.from(query), castTypes });
  if (parsed.size >= MOST_CACHED) parsed.clear();
  parsed.set(text, root);
  return root;
}
