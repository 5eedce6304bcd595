// Asking DuckDB whether it has a function for some types, and what that gives.
import { SluiceError } from "../../values/errors.ts";
import type { Database } from "../database.ts";
import { list, Name, NULL_SQL, printSql, sql, type Sql } from "../sql/fragment.ts";
import { NULL, type SqlType, typed, type Value } from "../sql/types.ts";

/** A value as it is handed to a function. */
export interface Argument extends Value {
  readonly isConstant?: boolean;
}

/** One way to hand an operand over. Making it may throw: a date that can be read in two ways. */
export interface Candidate {
  /** The approximate type of the argument, used when it cannot be made. */
  readonly type: SqlType;
  readonly make: () => Promise<Argument>;
}

const known = new Map<string, SqlType>();
const MOST_CACHED = 2_000;

/** The type of an expression of these arguments. Throws when DuckDB has no meaning for it. */
export async function typeOf(db: Database, args: readonly Argument[], body: (args: Sql[]) => Sql): Promise<SqlType> {
  const names = args.map(() => new Name());
  const standIns = args.map((arg, index) =>
    arg.isConstant ? arg.sql : arg.type.kind === "null" ? NULL_SQL : (names[index] as Name),
  );
  const columns = args.map((arg, index) => sql`, ${typed(NULL_SQL, arg.type)} as ${names[index] as Name}`);
  const rows = sql`from (select 0${list(columns, "")})`;
  const query = sql`select ${body(standIns)} ${rows}`;
  const describe = async (): Promise<SqlType> => {
    const type = (await db.describe(query))[0]?.type as SqlType;
    // DuckDB describes a null that has no type as an INTEGER.
    const mayBeNull = type.name === NULL.name && args.some((arg) => arg.type.kind === "null");
    const [[name] = []] = mayBeNull ? await db.rows(sql`select typeof(${body(standIns)}) ${rows}`) : [];
    return name === '"NULL"' ? NULL : type;
  };
  const { text } = printSql(query);
  const type = known.get(text) ?? (await describe());
  if (known.size >= MOST_CACHED) known.clear();
  known.set(text, type);
  return type;
}

const MOST_ATTEMPTS = 80;

/** Each way to take one candidate for each operand, those nearest to every operand's first choice first. */
function* combinations(counts: readonly number[]): Generator<number[]> {
  const seen = new Set<string>();
  const queue = [counts.map(() => 0)];
  for (const choice of queue) {
    yield choice;
    counts.forEach((count, index) => {
      const next = choice.with(index, (choice[index] as number) + 1);
      if ((next[index] as number) >= count || seen.has(next.join()) || queue.length >= MOST_ATTEMPTS) return;
      seen.add(next.join());
      queue.push(next);
    });
  }
}

/** The arguments that DuckDB accepts and the type of the result, or why it accepts none. */
export type Binding = { args: Argument[]; type: SqlType } | { fault: SluiceError; tried: readonly Argument[] };

function isAmbiguityError(error: unknown): error is SluiceError {
  return error instanceof SluiceError && error.code.startsWith("ambiguous-");
}

/** Bind a function to the first choice of candidates that DuckDB accepts. */
export async function bindFirst(
  db: Database,
  candidates: readonly (readonly Candidate[])[],
  body: (args: Sql[]) => Sql,
): Promise<Binding> {
  const made = new Map<Candidate, Argument & { ambiguity?: SluiceError }>();
  const make = (candidate: Candidate): Promise<Argument> =>
    candidate.make().catch((ambiguity: unknown) => {
      if (!isAmbiguityError(ambiguity)) throw ambiguity;
      return { ...typed(NULL_SQL, candidate.type), ambiguity };
    });
  let failed: Binding | undefined;
  for (const choice of combinations(candidates.map(({ length }) => length))) {
    const chosen = choice.map((index, operand) => candidates[operand]?.[index] as Candidate);
    for (const candidate of chosen) if (!made.has(candidate)) made.set(candidate, await make(candidate));
    const args = chosen.map((candidate) => made.get(candidate) as Argument & { ambiguity?: SluiceError });
    const type = await typeOf(db, args, body).catch((fault: unknown) => {
      if (!(fault instanceof SluiceError) || fault.code === "deadline" || fault.data.reason === "unknown-function")
        throw fault;
      failed ??= { fault, tried: args };
    });
    if (type === undefined) continue;
    const ambiguity = args.find((arg) => arg.ambiguity)?.ambiguity;
    if (ambiguity) throw ambiguity;
    return { args, type };
  }
  return failed as Binding;
}
