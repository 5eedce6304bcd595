import { SluiceError } from "../values/errors.ts";
import { isNull, isRecord, type Item, type ItemRecord } from "../values/item.ts";
import { limits, overLimit } from "../values/limits.ts";
import { fieldsOf, recordOf } from "../values/record.ts";
import { text } from "../values/problems/text.ts";
import { type FieldPath, pathOfName } from "./field-path.ts";

export interface UnflattenOptions {
  /** What joins the fields, when it is not `.` with backslash escapes. */
  readonly separator?: string;
  /** Leave out the fields that are null. */
  readonly skipNulls?: boolean;
}

/** A leaf, or a list or record that is being filled. */
interface Node {
  value: Item;
  /** Keyed by numbers for a list, by names for a record. */
  children?: Map<string | number, Node>;
  isList?: boolean;
  /** The first key that put something other than null here or below. */
  filledBy?: string;
}

const PATHS_KEPT = 50_000;

/** The nodes of one record; a parent comes before its children. */
class Nest {
  readonly #root: Node = { value: {} };
  readonly #nodes = [this.#root];
  readonly #position: number;

  constructor(position: number) {
    this.#position = position;
  }

  /** Null gives way to whatever else claims its place, as a table has a cell for every key in every row. */
  add(name: string, path: FieldPath, value: Item): void {
    const filledBy = isNull(value) ? undefined : name;
    let node = this.#root;
    for (const part of path) {
      const isList = typeof part === "number";
      if (node.isList !== isList) {
        if (!this.#mayReplace(node, filledBy)) return;
        node.children = new Map();
        node.isList = isList;
      }
      node.filledBy ??= filledBy;
      let child = node.children?.get(part);
      if (child === undefined) {
        child = { value: null };
        node.children?.set(part, child);
        this.#nodes.push(child);
      }
      node = child;
    }
    if (!this.#mayReplace(node, filledBy)) return;
    node.value = value;
    node.filledBy = filledBy;
    node.children = node.isList = undefined;
  }

  #mayReplace(node: Node, filledBy: string | undefined): boolean {
    if (node.filledBy === undefined) return true;
    if (filledBy === undefined) return false;
    const both = `${JSON.stringify(node.filledBy)} and ${JSON.stringify(filledBy)}`;
    const message = text`${{ item: this.#position }}: ${both} claim the same place; rename or drop one`;
    throw new SluiceError("name-clash", message);
  }

  build(): Item {
    let gaps = 0;
    for (const node of this.#nodes.reverse()) {
      const { children } = node;
      if (children === undefined) continue;
      if (!node.isList) {
        node.value = recordOf(Array.from(children, ([name, child]) => [name as string, child.value]));
        continue;
      }
      let length = 0;
      for (const index of children.keys()) length = Math.max(length, (index as number) + 1);
      gaps += length - children.size;
      if (gaps > limits.columns) {
        const what = text`${{ item: this.#position }}: its keys skip ${gaps.toLocaleString("en-US")} list positions`;
        throw overLimit(what, limits.columns, "Write an id as a.123, not a[123].");
      }
      node.value = Array.from({ length }, (_, index) => children.get(index)?.value ?? null);
    }
    return this.#root.value;
  }
}

/** The inverse of `flattenItems`: keys such as `a.b[0]` become nested values. Items that are not records stay. */
export function* unflattenItems(items: Iterable<Item>, options: UnflattenOptions = {}): Generator<Item> {
  const paths = new Map<string, FieldPath>();

  function nested(record: ItemRecord, position: number): Item {
    const nest = new Nest(position);
    for (const name of fieldsOf(record)) {
      const value = record[name] as Item;
      if (options.skipNulls && isNull(value)) continue;
      const path = paths.get(name) ?? pathOfName(name, options.separator);
      if (paths.size < PATHS_KEPT) paths.set(name, path);
      nest.add(name, path, value);
    }
    return nest.build();
  }

  let position = 0;
  for (const item of items) {
    yield isRecord(item) ? nested(item, position) : item;
    position++;
  }
}
