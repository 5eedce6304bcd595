// From a plan to SQL, top down, so that each node knows which of its columns the query uses.
import { list, Name, namesIn, NOTHING, raw, type Sql, sql, type SqlPart, withFacts } from "../sql/fragment.ts";
import type { Branch, OrderTerm, Output, Plan } from "./nodes.ts";

/** DuckDB moves a filter down by replacing each column with its expression, which can grow exponentially. */
const MOST_INLINED = 20_000;

class Needs {
  readonly used = new Set<Name>();

  add(fragment: Sql): Sql {
    for (const name of namesIn(fragment)) this.used.add(name);
    return fragment;
  }

  /** The used ones of these outputs, each after a comma. */
  define(outputs: readonly Output[], input: Needs = this): Sql {
    const wanted = outputs.filter(([name]) => this.used.has(name));
    const definitions = wanted.map(([name, definition]) => sql`, ${input.add(definition)} as ${name}`);
    return list(definitions, "");
  }
}

export function orderSql(terms: readonly OrderTerm[]): Sql {
  return list(terms.map((term) => sql`${term.sql} ${raw(term.desc ? "desc" : "asc")} nulls last`));
}

function filterSql(input: Plan, condition: Sql, needs: Needs): Sql {
  needs.add(condition);
  const mustStay = (condition.mayFail && !input.facts.isWhole) || condition.inlinedSize > MOST_INLINED;
  // DuckDB moves no filter past an OFFSET.
  const rows = mustStay ? sql`(select * from ${from(input, needs)} offset 0)` : from(input, needs);
  return sql`(select * from ${rows} ${raw(condition.isWindowed ? "qualify" : "where")} ${condition})`;
}

function extractSql({ input, json, pointers }: Plan & { kind: "extract" }, needs: Needs): Sql {
  const wanted = pointers.filter(([name]) => needs.used.has(name));
  if (wanted.length === 0) return from(input, needs);
  const all = new Name();
  const extracted = sql`json_extract(${needs.add(json)}, [${list(wanted.map(([, pointer]) => pointer))}])`;
  const each = wanted.map(([name], index) => sql`${all}[${index + 1}]::varchar as ${name}`);
  return sql`(select *, ${list(each)} from (select *, ${extracted} as ${all} from ${from(input, needs)}))`;
}

function branchSql({ input, outputs }: Branch, needs: Needs): Sql {
  const own = new Needs();
  const definitions = needs.define(outputs, own);
  return sql`select 0 as ${new Name()}${definitions} from ${from(input, own)}`;
}

/** What follows FROM. A node notes what it needs before its input is printed. */
function from(plan: Plan, needs: Needs): Sql {
  switch (plan.kind) {
    case "scan":
      return plan.source(needs.used);
    case "compute": {
      const definitions = needs.define(plan.outputs);
      const rows = from(plan.input, needs);
      return definitions.parts.length === 0 ? rows : sql`(select *${definitions} from ${rows})`;
    }
    case "number": {
      if (!needs.used.has(plan.name)) return from(plan.input, needs);
      const window = plan.by ? sql`order by ${needs.add(orderSql(plan.by))}` : NOTHING;
      return sql`(select *, row_number() over (${window}) - 1 as ${plan.name} from ${from(plan.input, needs)})`;
    }
    case "unnest": {
      const elements = sql`unnest(${needs.add(plan.list)}) as ${plan.element}`;
      const indexes = needs.define([[plan.index, sql`unnest(range(1, len(${plan.list}) + 1))`]]);
      return sql`(select *, ${elements}${indexes} from ${from(plan.input, needs)})`;
    }
    case "extract":
      return extractSql(plan, needs);
    case "filter":
      return filterSql(plan.input, plan.condition, needs);
    case "order": {
      const terms = needs.add(orderSql(plan.by));
      return sql`(select * from ${from(plan.input, needs)} order by ${terms})`;
    }
    case "limit": {
      // In one select with its ORDER BY, a limit finds the first rows without sorting the rest.
      const { input } = plan;
      const terms = input.kind === "order" ? sql` order by ${needs.add(orderSql(input.by))}` : NOTHING;
      const rows = from(input.kind === "order" ? input.input : input, needs);
      return sql`(select * from ${rows}${terms} limit ${plan.count})`;
    }
    case "group": {
      const own = new Needs();
      const definitions = needs.define(plan.outputs, own);
      const keys = plan.keys.length > 0 ? sql` group by ${own.add(list(plan.keys))}` : NOTHING;
      return sql`(select count(*) as ${new Name()}${definitions} from ${from(plan.input, own)}${keys})`;
    }
    case "join": {
      needs.add(plan.on);
      const right = from(plan.right, needs);
      return sql`(select * from ${from(plan.left, needs)} ${raw(plan.how)} join ${right} on ${plan.on})`;
    }
    case "beside":
      return sql`(select * from ${from(plan.left, needs)} positional join ${from(plan.right, needs)})`;
    case "union": {
      const branches = plan.branches.map((branch) => branchSql(branch, needs));
      return sql`(${list(branches, " union all ")})`;
    }
  }
}

/** A query of these expressions over a plan's rows. It may be run, or stand inside other SQL. */
export function select(plan: Plan, expressions: readonly SqlPart[], order: readonly OrderTerm[] = []): Sql {
  const needs = new Needs();
  const columns = needs.add(list(expressions));
  const terms = order.length > 0 ? sql` order by ${needs.add(orderSql(order))}` : NOTHING;
  return withFacts(sql`select ${columns} from ${from(plan, needs)}${terms}`, { isWindowed: false });
}
