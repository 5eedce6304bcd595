// table/plan holds a query as a tree of nodes, which print.ts turns into SQL. Each node states its facts, so no code
// has to parse SQL to learn what a query does.
import { Name, type Sql } from "../sql/fragment.ts";

export interface OrderTerm {
  readonly sql: Sql;
  readonly desc?: boolean;
}

/** A column that a node defines. */
export type Output = readonly [name: Name, definition: Sql];

export interface PlanFacts {
  /** The terms in whose order the rows come out, if any. */
  readonly order?: readonly OrderTerm[];
  /** A column that counts the rows from 0 with no gap. */
  readonly counter?: Name;
  /** Plans share this exactly when they have the same rows. */
  readonly rows: symbol;
  /** It has each row of its file, once. */
  readonly isWhole: boolean;
  /** Running it again may give other values or rows. */
  readonly isVolatile: boolean;
  /** It streams from a file or a stored table, so running it again costs little. */
  readonly isCheap: boolean;
  /** How deep its selects nest. */
  readonly depth: number;
  /** How many windows, joins and groups are stacked in it. */
  readonly stages: number;
}

/** Gives what follows FROM. `used` has the query's columns, among which are those that it takes from this scan. */
type ScanSource = (used: ReadonlySet<Name>) => Sql;

/**
 * Lets a writer copy a scan's rows from their file as bytes. `layout` is the reader's, whose type lib/table may not
 * import.
 */
export interface CopyableRows {
  readonly position: Name;
  /** The columns of cells, with their numbers in the file. */
  readonly columns: ReadonlyMap<Sql, number>;
  /** The column of whole items. */
  readonly item?: Name;
  readonly layout: unknown;
}

export type JoinKind = "inner" | "left" | "right" | "full" | "semi" | "anti";

export interface Branch {
  readonly input: Plan;
  readonly outputs: readonly Output[];
}

type Node =
  | { readonly kind: "scan"; readonly source: ScanSource; readonly copyable?: CopyableRows }
  | { readonly kind: "compute"; readonly input: Plan; readonly outputs: readonly Output[] }
  | { readonly kind: "number"; readonly input: Plan; readonly name: Name; readonly by?: readonly OrderTerm[] }
  | { readonly kind: "unnest"; readonly input: Plan; readonly list: Name; readonly element: Name; readonly index: Name }
  | { readonly kind: "extract"; readonly input: Plan; readonly json: Sql; readonly pointers: readonly Output[] }
  | { readonly kind: "filter"; readonly input: Plan; readonly condition: Sql }
  | { readonly kind: "order"; readonly input: Plan; readonly by: readonly OrderTerm[] }
  | { readonly kind: "limit"; readonly input: Plan; readonly count: number }
  | { readonly kind: "group"; readonly input: Plan; readonly keys: readonly Sql[]; readonly outputs: readonly Output[] }
  | { readonly kind: "join"; readonly left: Plan; readonly right: Plan; readonly how: JoinKind; readonly on: Sql }
  | { readonly kind: "beside"; readonly left: Plan; readonly right: Plan }
  | { readonly kind: "union"; readonly branches: readonly Branch[] };

/** All but a group and a union keep their input's columns within reach. */
export type Plan = Node & { readonly facts: PlanFacts };

/** The facts of a node that makes its rows anew. */
function remade(inputs: readonly Plan[], expressions: readonly Sql[]): PlanFacts {
  return {
    rows: Symbol(),
    isWhole: false,
    isVolatile: inputs.some(({ facts }) => facts.isVolatile) || expressions.some((each) => each.isVolatile),
    isCheap: false,
    depth: 1 + Math.max(0, ...inputs.map(({ facts }) => facts.depth)),
    stages: 1 + inputs.reduce((sum, { facts }) => sum + facts.stages, 0),
  };
}

/** The facts of a node that evaluates expressions on each row of its input. */
function layered({ facts }: Plan, expressions: readonly Sql[]): PlanFacts {
  const isWindowed = expressions.some((each) => each.isWindowed);
  const isVolatile = facts.isVolatile || expressions.some((each) => each.isVolatile);
  return {
    ...facts,
    order: isWindowed ? undefined : facts.order,
    isVolatile,
    isCheap: facts.isCheap && !isWindowed && !isVolatile,
    depth: facts.depth + 1,
    stages: facts.stages + Number(isWindowed),
  };
}

function withOtherRows(facts: PlanFacts): PlanFacts {
  return { ...facts, rows: Symbol(), isWhole: false, counter: undefined };
}

const definitionsOf = (outputs: readonly Output[]): Sql[] => outputs.map(([, definition]) => definition);

export function outputsOf(definitions: readonly Sql[]): Output[] {
  return definitions.map((definition) => [new Name(definition), definition]);
}

export function namesOfOutputs(outputs: readonly Output[]): Name[] {
  return outputs.map(([name]) => name);
}

/** A file or a stored table, in its own order. `position` counts its rows from 0. */
export function scan(source: ScanSource, position: Name, isWhole = true): Plan & { kind: "scan" } {
  const facts = { ...remade([], []), order: [{ sql: position }], counter: position, isWhole, isCheap: true, stages: 0 };
  return { kind: "scan", source, facts };
}

/** A relation in a step's own SQL, which may hold selects over `inputs`. Its rows come in no order. */
export function relation(from: Sql, inputs: readonly Plan[] = []): Plan {
  return { kind: "scan", source: () => from, facts: remade(inputs, [from]) };
}

export function compute(input: Plan, outputs: readonly Output[]): Plan {
  return outputs.length === 0
    ? input
    : { kind: "compute", input, outputs, facts: layered(input, definitionsOf(outputs)) };
}

/** Count the rows from 0 in this order; as they come when there is none. */
export function number(input: Plan, name: Name, by?: readonly OrderTerm[]): Plan {
  const facts = { ...layered(input, []), counter: name, order: [{ sql: name }] };
  const sorted = { ...facts, order: undefined, isCheap: false, stages: facts.stages + 1 };
  return { kind: "number", input, name, by, facts: by ? sorted : facts };
}

/** A row for each element of a list, with the element's index from 1. */
export function unnest(input: Plan, list: Name, element: Name, index: Name): Plan {
  const order = input.facts.order && [...input.facts.order, { sql: index }];
  return { kind: "unnest", input, list, element, index, facts: { ...withOtherRows(layered(input, [])), order } };
}

/** Take fields out of JSON, each by its pointer. One parse yields all that the query uses, and no others. */
export function extract(input: Plan, json: Sql, pointers: readonly Output[]): Plan {
  const facts = layered(input, [json]);
  return { kind: "extract", input, json, pointers, facts: { ...facts, depth: facts.depth + 1 } };
}

export function filter(input: Plan, condition: Sql): Plan {
  return { kind: "filter", input, condition, facts: withOtherRows(layered(input, [condition])) };
}

export function order(input: Plan, by: readonly OrderTerm[]): Plan {
  return { kind: "order", input, by, facts: { ...layered(input, []), order: by, isCheap: false } };
}

export function limit(input: Plan, count: number): Plan {
  const { counter, order: terms } = input.facts;
  const stillCounts = terms?.[0]?.sql === counter && !terms?.[0]?.desc;
  const facts = { ...withOtherRows(layered(input, [])), counter: stillCounts ? counter : undefined };
  return { kind: "limit", input, count, facts };
}

/** With no keys there is always one row. */
export function group(input: Plan, keys: readonly Sql[], outputs: readonly Output[]): Plan {
  return { kind: "group", input, keys, outputs, facts: remade([input], definitionsOf(outputs)) };
}

export function join(left: Plan, right: Plan, how: JoinKind, on: Sql): Plan {
  return { kind: "join", left, right, how, on, facts: remade([left, right], [on]) };
}

/** Each row of one plan beside the row at the same place in the other. Both must come in order. */
export function beside(left: Plan, right: Plan): Plan {
  return { kind: "beside", left, right, facts: { ...layered(left, []), stages: left.facts.stages + 1 } };
}

/** The rows of all the branches, which define the same names. */
export function union(branches: readonly Branch[]): Plan {
  const inputs = branches.map(({ input }) => input);
  const definitions = branches.flatMap(({ outputs }) => definitionsOf(outputs));
  return { kind: "union", branches, facts: remade(inputs, definitions) };
}

/** Only these columns, so that the same plan can stand on both sides of a join. */
export function project(input: Plan, outputs: readonly Output[]): Plan {
  const facts = { ...layered(input, definitionsOf(outputs)), order: undefined, counter: undefined };
  return { kind: "union", branches: [{ input, outputs }], facts };
}
