// The format `kv`: lines of a key and a value, with a blank line between records.
import type { CellType } from "../values/cell-type.ts";
import { messageOf, SluiceError } from "../values/errors.ts";
import type { Item } from "../values/item.ts";
import { limits } from "../values/limits.ts";
import { recordOf } from "../values/record.ts";
import { cellItem, decideTypes, warnAboutTypes } from "./cells/decide.ts";
import { dateFormatsFor, type Evidence, noEvidence, observeCell } from "./cells/evidence.ts";
import { tooManyColumns } from "./layout/header.ts";
import { LineIndex } from "./files/line-index.ts";
import type { InputOptions } from "./options.ts";
import type { FormatContext } from "./context.ts";
import type { DocumentSource } from "./source.ts";
import { spooledSource } from "./files/spool-source.ts";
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
  const evidence = new Map<string, Evidence>();
  const formats = dateFormatsFor(options);
  const index = new LineIndex();
  let rows = 0;
  let skipped = 0;
  const onOther = (item: string, line: number, isComment: boolean): void =>
    isComment ? void skipped++ : context.reject({ line, reason: "it is not a key and a value", item });
  for (const { line, values } of blocksIn(path, split, options, onOther)) {
    index.add(rows++, line);
    for (const [key, cells] of values) {
      if (!evidence.has(key) && evidence.set(key, noEvidence()).size > limits.columns) throw tooManyColumns();
      for (const cell of cells) observeCell(evidence.get(key) as Evidence, cell, formats);
    }
  }
  const names = [...evidence.keys()];
  const own = decideTypes([...evidence.values()], options);
  warnAboutTypes(names, own, options, undefined, context);
  const retyped = (types: readonly CellType[]): DocumentSource => {
    const typeOf = new Map(names.map((name, place) => [name, types[place] as CellType]));
    function* items(): Generator<Item> {
      for (const { values } of blocksIn(path, split, options, () => undefined)) {
        const typed = Array.from(
          values,
          ([key, cells]) => [key, cells.map((cell) => cellItem(cell, typeOf.get(key) as CellType))] as const,
        );
        yield recordOf(typed.map(([key, each]) => [key, each.length > 1 ? each : (each[0] as Item)]));
      }
    }
    const untyped = { names, evidence: [...evidence.values()], types, retyped };
    return { ...spooledSource(items(), "kv", context), skipped, lineOf: index.lineOf, untyped };
  };
  return retyped(own);
}
