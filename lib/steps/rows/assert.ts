import * as z from "zod";
import type { Column } from "../../table/column.ts";
import { truthOf } from "../../table/expression/functions/logic.ts";
import { signatureOf } from "../../table/expression/signatures.ts";
import { callOf } from "../../table/expression/tree.ts";
import { whyUnmergeable } from "../../table/partitions/aggregates.ts";
import { summaryAcrossPartitions } from "../../table/partitions/grouping.ts";
import { select } from "../../table/plan/print.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { compileAggregate, type Grouping, groupingOf } from "../../table/rows/grouping.ts";
import { hold } from "../../table/rows/store.ts";
import { SluiceError } from "../../values/errors.ts";
import { expression, namedMap, textsOfExpressions } from "../options.ts";
import { tableStep } from "../step.ts";
import { predicate } from "../option-errors.ts";

const TOKEN = /'[^']*'|"[^"]*"|(\w+)\s*\(|[()]/g;
const FILTER = /^\s*filter\s*\(/i;

/** The outermost aggregates of a rule as they are written, such as `sum(x)`. */
function aggregatesIn(rule: string): string[] {
  const found = new Set<string>();
  let depth = 0;
  let open: { start: number; depth: number } | undefined;
  for (const { 0: token, 1: name, index } of rule.matchAll(TOKEN)) {
    if (name && !open && signatureOf(callOf(name.toLowerCase())).isAggregate) open = { start: index, depth };
    if (token.endsWith("(")) depth++;
    if (token !== ")" || --depth !== open?.depth || FILTER.test(rule.slice(index + 1))) continue;
    found.add(rule.slice(open.start, index + 1));
    open = undefined;
  }
  return [...found];
}

async function compileRule(grouping: Grouping, rule: string): Promise<Column> {
  try {
    return await compileAggregate(grouping, rule, []);
  } catch (error) {
    if (!(error instanceof SluiceError) || error.data.reason !== "ungrouped-field") throw error;
    const advice = "Put it in an aggregate such as min(…) or bool_and(…), or check each row with a validate step.";
    throw error.with({
      text: `a rule is about all the rows, and ${JSON.stringify(error.field)} is one row's. ${advice}`,
    });
  }
}

/** The value of each expression over all the rows, as text. */
async function valuesOf(
  grouping: Grouping,
  expressions: readonly string[],
  form: "truth" | "text",
): Promise<(string | null)[]> {
  if (expressions.length === 0) return [];
  const summary = await summaryAcrossPartitions(grouping, async (all) => {
    const compiled: Column[] = [];
    for (const [index, text] of expressions.entries())
      compiled.push({ ...(await compileRule(all, text)), name: `${index}` });
    return compiled;
  });
  const views = [];
  for (const [index, column] of summary.columns.entries()) {
    const named = { ...column, name: expressions[index] as string };
    views.push(form === "truth" ? await truthOf(summary, named) : asWritten(summary, column));
  }
  const [values = []] = await summary.db.rows(select(summary.plan, views));
  return values;
}

export const assert = tableStep({
  name: "assert",
  summary: "Fail the run unless rules about all the rows hold, and pass the rows on unchanged.",
  details: `A rule is a condition on aggregates, as in \`group\`. It must be true: a null, such as the sum of no rows,
breaks it. The error, \`assertion\`, names each broken rule and the values found. For a rule on each row, use \`validate\`.`,
  options: z.strictObject({
    rules: namedMap(expression)
      .refine((rules) => rules.length > 0, predicate("must have a rule"))
      .describe("A condition under each rule's name."),
    else: z.enum(["fail", "warn"]).default("fail").describe("What a broken rule does."),
  }),
  examples: [
    {
      options: { rules: { balanced: "sum(amount) = 0", enough: "count(*) >= 2" } },
      input: [{ amount: 1.5 }, { amount: -1.5 }],
      output: [{ amount: 1.5 }, { amount: -1.5 }],
    },
  ],
  inParts: ({ rules }) => whyUnmergeable(textsOfExpressions(rules), "every part") ?? "each",
  run: async (input, options, context) => {
    const table = await hold(input);
    const grouping = await groupingOf(table, []);
    const rules = options.rules.map(([name, { text }]) => ({ name, text }));
    const truths = await valuesOf(grouping, textsOfExpressions(options.rules), "truth");
    const messages: string[] = [];
    for (const { name, text } of rules.filter((_, index) => truths[index] !== "true")) {
      const aggregates = aggregatesIn(text);
      const values = await valuesOf(grouping, aggregates, "text");
      const found = aggregates.map((aggregate, index) => `${aggregate} is ${values[index]?.slice(0, 200) ?? "null"}`);
      messages.push(`the rule ${name} (${text}) is broken${found.length > 0 ? ": " : ""}${found.join(", ")}`);
    }
    if (options.else === "fail" && messages.length > 0) throw new SluiceError("assertion", messages.join("; "));
    for (const message of messages) context.warn("assertion", message);
    return table;
  },
});
