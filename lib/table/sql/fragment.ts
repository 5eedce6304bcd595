// SQL as a tree of fragments that state their own facts. It becomes text once, in `printSql`, and no code parses that text.

/** What evaluating a fragment may do. A fragment has the facts of all that it holds. */
export interface SqlFacts {
  /** Evaluating it again may give another value. */
  readonly isVolatile?: boolean;
  /** It holds a window function, and so sees other rows. */
  readonly isWindowed?: boolean;
  /** It may stop the run, and so must not be tried on a row that an earlier step removes. */
  readonly mayFail?: boolean;
}

type Part = string | Sql;

export class Sql implements SqlFacts {
  readonly parts: readonly Part[];
  readonly isVolatile: boolean;
  readonly isWindowed: boolean;
  readonly mayFail: boolean;
  /** About how many characters it prints. */
  readonly size: number;
  /** Its size once each computed column is replaced by its expression, as DuckDB does to move a filter down. */
  readonly inlinedSize: number;

  constructor(parts: readonly Part[], facts: SqlFacts = {}, inlinedSize = 0) {
    const inner = parts.filter((part) => typeof part !== "string");
    this.parts = parts;
    this.isVolatile = facts.isVolatile ?? inner.some((part) => part.isVolatile);
    this.isWindowed = facts.isWindowed ?? inner.some((part) => part.isWindowed);
    this.mayFail = facts.mayFail ?? inner.some((part) => part.mayFail);
    this.size = parts.reduce((sum, part) => sum + (typeof part === "string" ? part.length : part.size), 1);
    this.inlinedSize = inner.reduce((sum, part) => sum + part.inlinedSize - part.size, this.size + inlinedSize);
  }

  toString(): never {
    throw new TypeError("SQL goes into the sql`…` template, not into a string");
  }
}

/** A column or a lambda's parameter. It is numbered when it is printed, so users' names never go into SQL. */
export class Name extends Sql {
  constructor(definition?: Sql) {
    super([], {}, definition?.inlinedSize);
  }
}

/** A fragment that works only after a statement has run. */
export class Prepared extends Sql {
  readonly statement: string;

  constructor(text: string, statement: string) {
    super([text]);
    this.statement = statement;
  }
}

/** A text file whose columns are converted to a form that DuckDB can read, each when a query first needs it. */
export interface LazyFile {
  /** Convert these columns, which may take a pass over the file, and give what follows FROM for reading them. */
  layOut(columns: readonly Name[]): Sql;
}

/** States which columns of which file a query reads. The session lays them out before it runs the query. */
export class FileScan extends Sql {
  readonly file: LazyFile;
  readonly columns: readonly Name[];

  constructor(file: LazyFile, columns: readonly Name[]) {
    super(["(select ", list(columns), " from read_parquet('not laid out yet'))"]);
    this.file = file;
    this.columns = columns;
  }
}

/** What may go into SQL: a fragment, anything that has one (a column, a value), or a number. */
export type SqlPart = Sql | { readonly sql: Sql } | number;

function partOf(part: SqlPart): Part {
  if (typeof part === "number") return part < 0 ? `(${part})` : String(part);
  return part instanceof Sql ? part : part.sql;
}

export function sql(texts: TemplateStringsArray, ...inner: readonly SqlPart[]): Sql {
  const parts: Part[] = [];
  texts.forEach((text, index) => {
    if (text !== "") parts.push(text.replace(/\n\s*/g, " "));
    if (index < inner.length) parts.push(partOf(inner[index] as SqlPart));
  });
  return new Sql(parts);
}

/** A keyword, an operator or a type's name. Never a user's text. */
export function raw(text: string): Sql {
  return new Sql([text]);
}

export const NOTHING = raw("");
export const NULL_SQL = raw("null");
export const TRUE = raw("true");
export const FALSE = raw("false");

export function withFacts(fragment: Sql, facts: SqlFacts): Sql {
  return new Sql([fragment], facts);
}

export function quoteText(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes("\0") ? `(${quoted.replaceAll("\0", "' || chr(0) || '")})` : quoted;
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function literal(text: string): Sql {
  return raw(quoteText(text));
}

export function identifier(name: string): Sql {
  return raw(quoteName(name));
}

export function list(items: readonly SqlPart[], separator = ", "): Sql {
  return new Sql(items.flatMap((item, index) => (index === 0 ? [partOf(item)] : [separator, partOf(item)])));
}

/** A flat chain of thousands would pass DuckDB's limit on the depth of an expression. */
function balanced(terms: readonly Sql[], operator: Sql): Sql {
  if (terms.length === 1) return sql`(${terms[0] as Sql})`;
  const middle = terms.length >> 1;
  return sql`(${balanced(terms.slice(0, middle), operator)} ${operator} ${balanced(terms.slice(middle), operator)})`;
}

export function allOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? TRUE : balanced(conditions, raw("and"));
}

export function anyOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? FALSE : balanced(conditions, raw("or"));
}

export function firstFilled(options: readonly SqlPart[]): Sql {
  return options.length === 1 ? list(options) : sql`coalesce(${list(options)})`;
}

/** Apply `body` to each element of a list. */
export function eachOf(elements: SqlPart, body: (element: Name) => SqlPart): Sql {
  const element = new Name();
  return sql`list_transform(${elements}, lambda ${element}: ${body(element)})`;
}

/** Every text, name and prepared fragment, in order. `partsOf` gives the parts of any other fragment. */
function* leavesOf(fragment: Sql, partsOf = (each: Sql): readonly Part[] => each.parts): Generator<Part> {
  const pending: Part[] = [fragment];
  for (let part; (part = pending.pop()) !== undefined;) {
    if (typeof part === "string" || part instanceof Name || part instanceof Prepared) yield part;
    else {
      const parts = partsOf(part);
      for (let index = parts.length - 1; index >= 0; index--) pending.push(parts[index] as Part);
    }
  }
}

export function namesIn(fragment: Sql): Name[] {
  return [...leavesOf(fragment)].filter((leaf) => leaf instanceof Name);
}

function fileScansIn(fragment: Sql): FileScan[] {
  const scans: FileScan[] = [];
  const pending: Part[] = [fragment];
  for (let part; (part = pending.pop()) !== undefined;) {
    if (part instanceof FileScan) scans.push(part);
    else if (part instanceof Sql) for (const inner of part.parts) pending.push(inner);
  }
  return scans.reverse();
}

/** Lay out the columns that a query reads from text files, and give the SQL that then reads each. */
export function layOutFiles(query: Sql): Map<Sql, Sql> {
  return new Map(fileScansIn(query).map((scan) => [scan, scan.file.layOut(scan.columns)]));
}

export interface PrintedSql {
  readonly text: string;
  /** The statements that must run before it. */
  readonly statements: ReadonlySet<string>;
}

/** `laidOut` comes from `layOutFiles`. Without it, the text of such a query can be read but not run. */
export function printSql(fragment: Sql, laidOut?: ReadonlyMap<Sql, Sql>): PrintedSql {
  const numbers = new Map<Sql, number>();
  const statements = new Set<string>();
  let text = "";
  for (const leaf of leavesOf(fragment, (each) => (laidOut?.get(each) ?? each).parts)) {
    if (typeof leaf === "string") text += leaf;
    else if (leaf instanceof Prepared) {
      statements.add(leaf.statement);
      text += leaf.parts[0] as string;
    } else {
      if (!numbers.has(leaf)) numbers.set(leaf, numbers.size);
      text += `_${numbers.get(leaf)}`;
    }
  }
  return { text, statements };
}
