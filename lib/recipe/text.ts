// A recipe's text, YAML or JSON, as an item.
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, type Node, parseDocument, type Scalar } from "yaml";
import { RecipeError } from "../values/errors.ts";
import type { Item } from "../values/item.ts";
import { limits } from "../values/limits.ts";
import { numberItem } from "../values/numeral.ts";
import { type NewRecord, setField } from "../values/record.ts";
import type { Warning } from "../values/report.ts";

export interface RecipeText {
  readonly value: Item;
  /** The line of the value at a path, or of the nearest one above it. */
  lineOf(path: readonly PropertyKey[]): number | undefined;
  readonly warnings: readonly Warning[];
}

function refusal(message: string, line?: number): RecipeError {
  return new RecipeError([{ message, line }]);
}

function decode(bytes: Uint8Array, warnings: Warning[]): string {
  const [first, second] = bytes;
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  try {
    return new TextDecoder(isBig ? "utf-16be" : isLittle ? "utf-16le" : "utf-8", { fatal: true }).decode(bytes);
  } catch {
    const isPartlyUtf8 = /[^\0-\x7f\ufffd]/.test(new TextDecoder().decode(bytes));
    if (isBig || isLittle || isPartlyUtf8)
      throw refusal("the recipe mixes encodings or is cut short. Save it as UTF-8");
    warnings.push({ code: "recipe-encoding", message: "the recipe is not UTF-8 and was read as windows-1252" });
    // Streaming avoids a shortcut in some versions of Node that takes this code page for Latin-1.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

/** YAML would read `00501` and `0x1F` as numbers and lose how they were written, so only plain decimals are numbers. */
function scalarItem({ value, source }: Scalar): Item {
  if (value === null || typeof value === "boolean" || typeof value === "string") return value;
  const written = source ?? String(value);
  const match = /^([+-]?)(0|[1-9]\d*|)(?:\.(\d*))?([eE][+-]?\d+)?$/.exec(written);
  if (match === null) return written;
  const [, sign, whole, fraction, exponent = ""] = match;
  return numberItem(`${sign === "-" ? "-" : ""}${whole || "0"}${fraction ? `.${fraction}` : ""}${exponent}`);
}

/** A key as it was written: `1.50`, `null` and `true` are names here. */
function keyText(key: unknown): string | undefined {
  return isScalar(key) ? (typeof key.value === "string" ? key.value : (key.source ?? "")) : undefined;
}

export function readRecipeText(source: string | Uint8Array): RecipeText {
  if (Buffer.byteLength(source) > limits.recipeBytes) {
    throw refusal(`the recipe is over ${limits.recipeBytes} bytes. Put long lists in files, and give their names`);
  }
  const warnings: Warning[] = [];
  const text = (typeof source === "string" ? source : decode(source, warnings))
    .replace(/^\uFEFF/, "")
    .replace(/\r\n?/g, "\n");
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, uniqueKeys: false, prettyErrors: false });
  const lineAt = (node: unknown): number | undefined =>
    isNode(node) && node.range ? lineCounter.linePos(node.range[0]).line : undefined;
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw refusal(`not valid YAML or JSON: ${fault.message}`, lineCounter.linePos(fault.pos[0]).line);

  const anchors = new Map<string, { item: Item; size: number }>();
  let aliases = 0;
  let size = 0;
  const convert = (node: unknown, depth: number): Item => {
    if (depth > limits.nestingDepth)
      throw refusal(`the recipe is nested over ${limits.nestingDepth} deep`, lineAt(node));
    if (isAlias(node)) {
      const target = anchors.get(node.source);
      if (target === undefined) throw refusal(`no anchor &${node.source} is complete before this alias`, lineAt(node));
      size += target.size;
      if (++aliases <= limits.recipeAliases && size <= limits.recipeBytes) return target.item;
      throw refusal(
        `the recipe has over ${limits.recipeAliases} aliases, or they expand to over ${limits.recipeBytes} bytes`,
        lineAt(node),
      );
    }
    const before = size;
    size += isScalar(node) ? Math.max(1, node.source?.length ?? 0) : 1;
    const item = isSeq(node)
      ? node.items.map((child) => convert(child, depth + 1))
      : isMap(node)
        ? convertMap(node.items, depth)
        : isScalar(node)
          ? scalarItem(node)
          : null;
    const { anchor } = (node ?? {}) as Partial<Node>;
    if (anchor !== undefined) anchors.set(anchor, { item, size: size - before });
    return item;
  };
  const convertMap = (pairs: readonly { key: unknown; value: unknown }[], depth: number): Item => {
    const record: NewRecord = {};
    for (const { key, value } of pairs) {
      const name = keyText(key);
      if (name === undefined)
        throw refusal("a key must be text. Put quotes around text that starts with { or [", lineAt(key));
      if (Object.hasOwn(record, name)) throw refusal(`the key ${JSON.stringify(name)} is given twice`, lineAt(key));
      setField(record, name, convert(value, depth + 1));
    }
    return record;
  };

  const lineOf = (path: readonly PropertyKey[]): number | undefined => {
    let node: unknown = document.contents;
    let line = lineAt(node);
    for (const part of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => keyText(key) === part) : undefined;
      const child = pair ? pair.value : isSeq(node) && typeof part === "number" ? node.items[part] : undefined;
      // A bare option has no key of its own in the text.
      if (child === undefined) continue;
      [node, line] = [child, lineAt(pair?.key ?? child) ?? line];
    }
    return line;
  };
  return { value: convert(document.contents, 0), lineOf, warnings };
}
