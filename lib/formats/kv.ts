// The format `kv`: lines of a key and a value, with a blank line between records.
import { overridesFor } from "../columns/headers.ts";
import { cellItem, type CellType } from "../schema/cell-type.ts";
import { StatsCollector } from "../schema/collector.ts";
import { type ColumnSchema, inferSchema } from "../schema/infer.ts";
import { messageOf, SluiceError } from "../values/errors.ts";
import type { Item } from "../values/item.ts";
import { limits } from "../values/limits.ts";
import { recordOf } from "../values/record.ts";
import type { FormatContext } from "./context.ts";
import { LineIndex } from "./files/line-index.ts";
import { spooledSource } from "./files/spool.ts";
import { tooManyColumns } from "./layout/header.ts";
import type { InputOptions } from "./options.ts";
import type { DocumentSource } from "./source.ts";
import { linesOf } from "./text/blocks.ts";

type Splitter = (line: string) => readonly [key: string, value: string] | undefined;

/** A key of one word ends at any separator. A longer one needs a colon and a space, or an equals sign with spaces. */
const usualPair: Splitter = (line) => {
  const isKeyword = /^[A-Z][A-Z\d_]*[ \t]+[^\s:=]/.test(line) && !/^[A-Z\d_ \t]*[:=]( |$)/.test(line);
  const match = isKeyword ? null : (/^([^\s:=]+)[ \t]*(?:::?|=)/.exec(line) ?? /^([^:=]+)(?:::?(?=\s|$)|=)/.exec(line));
  const [head, key] = match ?? /^([^\s:=]+)[ \t]/.exec(line) ?? [];
  return key === undefined ? undefined : [key.trim(), line.slice(head?.length).trim()];
};

async function patternPair(pattern: string): Promise<Splitter> {
  const { RE2JS } = await import("re2js");
  try {
    const compiled = RE2JS.compile(pattern);
    if (!["key", "value"].every((name) => name in compiled.namedGroups()))
      throw new Error("it needs the groups (?<key>…) and (?<value>…)");
    return (line) => {
      const matcher = compiled.matcher(line);
      return matcher.find() ? [matcher.group("key") ?? "", matcher.group("value") ?? ""] : undefined;
    };
  } catch (cause) {
    throw new SluiceError("bad-pattern", `input.pattern cannot be used: ${messageOf(cause)}`, { cause });
  }
}

interface Block {
  readonly line: number;
  readonly values: Map<string, string[]>;
}

/** `onOther` gets each line that is no pair, and whether it is a comment. */
function* blocksIn(
  path: string,
  split: Splitter,
  { skip = 0, pattern }: InputOptions,
  onOther: (text: string, line: number, isComment: boolean) => void,
): Generator<Block> {
  let block: Block | undefined;
  let line = 0;
  for (const [given] of linesOf(path)) {
    const text = pattern === undefined || given.trim() === "" ? given.trim() : given;
    if (++line <= skip) continue;
    if (text === "") {
      if (block) yield block;
      block = undefined;
      continue;
    }
    const isComment = pattern === undefined && /^(#|;|\/\/)/.test(text);
    const pair = isComment ? undefined : split(text);
    if (pair === undefined) onOther(text, line, isComment);
    else {
      const { values } = (block ??= { line, values: new Map() });
      if (!values.get(pair[0])?.push(pair[1])) values.set(pair[0], [pair[1]]);
    }
  }
  if (block) yield block;
}

export async function readKeyValues(
  path: string,
  options: InputOptions,
  context: FormatContext,
): Promise<DocumentSource> {
  const splitPair = options.pattern === undefined ? usualPair : await patternPair(options.pattern);
  const split: Splitter = (line) => (context.tick(), splitPair(line));
  const collectors = new Map<string, StatsCollector>();
  const index = new LineIndex();
  let rows = 0;
  let skipped = 0;
  const onOther = (item: string, line: number, isComment: boolean): void =>
    isComment ? void skipped++ : context.reject({ line, reason: "it is not a key and a value", item });
  for (const { line, values } of blocksIn(path, split, options, onOther)) {
    index.add(rows++, line);
    for (const [key, cells] of values) {
      if (!collectors.has(key)) collectors.set(key, new StatsCollector(options.dateFormat));
      if (collectors.size > limits.columns) throw tooManyColumns();
      for (const cell of cells) collectors.get(key)?.add(cell);
    }
  }
  const stats = {
    format: "kv",
    columns: Array.from(collectors, ([key, collector]) => [key, collector.stats] as const),
  };
  const overrides = stats.columns.map(([key]) => overridesFor(key, options));
  const retyped = (schema: readonly ColumnSchema[]): DocumentSource => {
    const typeOf = new Map(schema.map(({ name, cells }) => [name, cells]));
    function* items(): Generator<Item> {
      for (const { values } of blocksIn(path, split, options, () => undefined)) {
        const typed = Array.from(
          values,
          ([key, cells]) => [key, cells.map((cell) => cellItem(cell, typeOf.get(key) as CellType))] as const,
        );
        yield recordOf(typed.map(([key, each]) => [key, each.length > 1 ? each : (each[0] as Item)]));
      }
    }
    const untyped = { stats, overrides, schema, retyped };
    return { ...spooledSource(items(), "kv", context), skipped, lineOf: index.lineOf, untyped };
  };
  return retyped(inferSchema(stats, overrides));
}
