// From a recipe's expression to a column over a table's plan.
import { SluiceError } from "../../values/errors.ts";
import { numberItem } from "../../values/numeral.ts";
import { type Column, computed, familyOf, isNullColumn, nullColumn } from "../column.ts";
import { constantColumn, present } from "../json/encode.ts";
import { rounded } from "../json/print.ts";
import { literal, raw, sql, type Sql, withFacts } from "../sql/fragment.ts";
import { DOUBLE, exactType, MAX_DIGITS, TEXT, typed } from "../sql/types.ts";
import { columnNamed, evaluate, findColumn, type Table } from "../table.ts";
import { measured } from "../types/typed.ts";
import { apply, isOfNoType } from "./apply.ts";
import { typeOf } from "./bind.ts";
import { printerOf } from "./clauses.ts";
import { member } from "./functions/access.ts";
import { cast } from "./functions/casts.ts";
import { truthOf } from "./functions/logic.ts";
import { badSql } from "./parse.ts";
import type { Operand, Scope } from "./scope.ts";
import { signatureOf } from "./signatures.ts";
import { parseExpression } from "./syntax.ts";
import { formatsOfResult } from "./text-formats.ts";
import { type Call, callOf, type Constant, shownName, type Syntax } from "./tree.ts";

const KEYWORD_VALUES = ["current_date", "current_time", "current_timestamp", "localtime", "localtimestamp"];

/** `a.b` is the field with that very name if there is one, as after `flatten`; else `b` inside `a`. */
async function reference(scope: Scope, path: readonly string[]): Promise<Operand> {
  let length = path.length;
  while (length > 1 && !scope.knows(path.slice(0, length).join("."))) length--;
  const name = path.slice(0, length).join(".");
  if (KEYWORD_VALUES.includes(name.toLowerCase()) && !scope.knows(name)) {
    const keyword = withFacts(raw(name), { isVolatile: true });
    return computed(name, { sql: keyword, type: await typeOf(scope.context.db, [], () => keyword) });
  }
  let operand: Operand = await scope.resolve(name);
  for (const field of path.slice(length)) operand = await member(scope.context, operand, field);
  return operand;
}

function constant({ text, numeral }: Constant): Operand {
  if (text !== undefined)
    return { ...computed(`'${text}'`, { sql: literal(text), type: TEXT }), isConstant: true, text };
  if (numeral === undefined) return { ...nullColumn("null"), isConstant: true };
  const [whole = "", fraction = ""] = numeral.replace("-", "").split(".");
  const isFloat = /e|Inf/.test(numeral);
  if (!isFloat && whole.length + fraction.length > MAX_DIGITS) return constantColumn(numeral, numberItem(numeral));
  const value = typed(literal(numeral), isFloat ? DOUBLE : exactType(whole.length, fraction.length));
  // DuckDB fits a bare whole number to whichever integer type a function takes.
  const isBare = value.type.name === "INTEGER";
  const column = computed(numeral, isBare ? { ...value, sql: sql`${Number(numeral)}` } : value);
  return { ...column, computed: !isFloat, isConstant: true, number: Number(numeral) };
}

/** Under a FILTER, an operand is not looked at in the rows that do not pass it. */
function onlyWhere(filter: Sql | undefined, operand: Operand): Operand {
  const isAtRisk = operand.sql.mayFail || familyOf(operand) === "text" || familyOf(operand) === "mixed";
  if (filter === undefined || operand.isConstant || !isAtRisk) return operand;
  return { ...operand, sql: sql`(case when ${filter} then ${operand} end)` };
}

async function call(outer: Scope, syntax: Call): Promise<Operand> {
  const signature = signatureOf(syntax);
  const { name } = syntax;
  const scope = signature.isAggregate && !syntax.window ? outer.rows : outer;
  if (scope === undefined)
    throw badSql(`${name}(…) sums up many rows. Use it in a group step, or as a window: ${name}(…) over ()`);
  if (signature.lazyRule)
    return { ...(await signature.lazyRule(scope, syntax, compileSyntax)), name: shownName(syntax), members: undefined };
  const { context } = scope;
  const filter = syntax.filter && (await truthOf(context, await compileSyntax(scope, syntax.filter)));
  const operands: Operand[] = [];
  for (const operand of syntax.operands) operands.push(onlyWhere(filter, await compileSyntax(scope, operand)));
  const print = await printerOf(scope, syntax, signature, filter, compileSyntax);
  const compiled = { context, syntax, signature, operands, print };
  const result = (await signature.rule?.(compiled)) ?? (await apply(compiled));
  const isOfRows = signature.isAggregate || syntax.window !== undefined || result.sql.isVolatile;
  const isConstant =
    !isOfRows && result.storage === "native" && operands.length > 0 && operands.every((each) => each.isConstant);
  return {
    ...result,
    name: shownName(syntax),
    formats: result.formats ?? formatsOfResult(compiled, result),
    members: name === "row" ? operands : undefined,
    isConstant,
    isGuessed: operands.some(isOfNoType),
    text: undefined,
    number: undefined,
  };
}

async function compileSyntax(scope: Scope, syntax: Syntax): Promise<Operand> {
  switch (syntax.kind) {
    case "field":
      return reference(scope, syntax.path);
    case "constant":
      return constant(syntax);
    case "cast":
      return cast(scope.context, await compileSyntax(scope, syntax.operand), syntax);
    case "lambda":
      return call(scope, callOf("json_extract", syntax.parameters, syntax.body));
    case "call":
      return call(scope, syntax);
  }
}

/** The scope of an expression on each row of a table. `extra` are further names, which hide the table's. */
export function rowScope(table: Table, extra: readonly Column[] = []): Scope {
  const known = new Map<Column, Promise<Column>>();
  const names = { ...table, columns: extra };
  return {
    context: table,
    order: table.order,
    knows: (name) => (findColumn(names, name) ?? findColumn(table, name)) !== undefined,
    resolve: (name) => {
      const isExact = table.columns.some((column) => column.name === name);
      const own = extra.find((column) => column.name === name) ?? (isExact ? undefined : findColumn(names, name));
      if (own) return own;
      const column = columnNamed(table, name);
      if (!known.has(column)) known.set(column, measured(table, column));
      return known.get(column) as Promise<Column>;
    },
  };
}

/** An operand as a plain column, without what was known of it only inside its expression. */
function columnOf(operand: Operand): Column {
  const forgotten = {
    isConstant: undefined,
    isGuessed: undefined,
    text: undefined,
    number: undefined,
    members: undefined,
    inferred: undefined,
    element: undefined,
  };
  return { ...operand, ...forgotten };
}

export async function compileIn(scope: Scope, expression: string): Promise<Column> {
  try {
    return columnOf(await compileSyntax(scope, await parseExpression(scope.context.db, expression)));
  } catch (error) {
    const isQuoted =
      error instanceof SluiceError &&
      error.code === "unknown-field" &&
      expression.includes(JSON.stringify(error.field));
    throw isQuoted ? error.with({ advice: "Double quotes name a field; text goes in single quotes." }) : error;
  }
}

/** An expression's value for each row. A field that it only passes on keeps its storage, and so its text as written. */
export function compile(table: Table, expression: string, extra: readonly Column[] = []): Promise<Column> {
  return compileIn(rowScope(table, extra), expression);
}

/** SQL for an expression that must be true, false or null. */
export async function compileCondition(table: Table, expression: string): Promise<Sql> {
  return truthOf(table, { ...(await compile(table, expression)), name: expression });
}

function settled(table: Table, column: Column): Column {
  const isUnrounded = column.storage === "native" && column.type.kind === "float" && column.computed;
  return isUnrounded ? { ...column, sql: rounded(table, sql`(${column})::double`), type: DOUBLE } : present(column);
}

/** Evaluate compiled expressions as a step's answers: never missing, and to 15 digits when they are floating point. */
export function settleAll(table: Table, columns: readonly Column[]): [Table, Column[]] {
  const answers = columns.map((column) => settled(table, column));
  const expressions = answers.map((answer) => answer.sql);
  const [rows, names] = evaluate(table, expressions);
  const named = answers.map((answer, index) =>
    isNullColumn(answer) ? nullColumn(answer.name) : { ...answer, sql: names[index] as Sql },
  );
  return [rows, named];
}

export function settle(table: Table, column: Column): [Table, Column] {
  const [rows, [answer]] = settleAll(table, [column]);
  return [rows, answer as Column];
}
