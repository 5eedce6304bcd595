import { SluiceError } from "../values/errors.ts";
import { isList, isRecord, type Item, type ItemRecord } from "../values/item.ts";
import { fieldsOf, type NewRecord, setField } from "../values/record.ts";
import { text } from "../values/problems/text.ts";
import { extendName } from "./field-path.ts";

export interface FlattenOptions {
  /** Name each value by its own field alone. */
  readonly leafNames?: boolean;
  /** Join fields with this, and escape nothing. */
  readonly separator?: string;
  /** How many levels below an item's own fields to open. */
  readonly depth?: number;
  /** False keeps lists whole. */
  readonly lists?: boolean;
  /** Whether to open one of an item's own fields. All are opened when left out. */
  readonly opens?: (field: string, item: Item) => boolean;
}

/** A path into the items. Paths are cached, as building each name again for each item would take most of the time. */
interface PathNode {
  readonly name: string | undefined;
  below?: Map<string | number, PathNode>;
}

/** Items whose keys are data (ids, dates) would otherwise fill the memory with paths. */
const NODES_KEPT = 50_000;

interface Opened {
  readonly value: ItemRecord | readonly Item[];
  readonly fields: readonly string[] | undefined;
  readonly size: number;
  readonly node: PathNode;
  next: number;
}

/** Each item as one flat record, with keys such as `a.b[0]`. Scalars, empty lists and empty records stay as they are. */
export function* flattenItems(items: Iterable<Item>, options: FlattenOptions = {}): Generator<Item> {
  const { leafNames = false, separator, depth = Infinity, lists = true, opens } = options;
  const mayClash = leafNames || separator !== undefined;
  const top: PathNode = { name: undefined };
  let kept = 0;

  function nodeBelow(parent: PathNode, part: string | number): PathNode {
    let node = parent.below?.get(part);
    if (node === undefined) {
      node = { name: leafNames && typeof part === "string" ? part : extendName(parent.name, part, separator) };
      if (kept++ < NODES_KEPT) (parent.below ??= new Map()).set(part, node);
    }
    return node;
  }

  function open(value: Item, node: PathNode): Opened | undefined {
    if (isRecord(value)) {
      const fields = fieldsOf(value);
      return fields.length === 0 ? undefined : { value, fields, size: fields.length, node, next: 0 };
    }
    // A list under the nameless field stays whole: `[0]` already means the first element of an item that is a list.
    if (!lists || !isList(value) || value.length === 0 || node.name === "") return undefined;
    return { value, fields: undefined, size: value.length, node, next: 0 };
  }

  let position = 0;
  const outer: Opened[] = [];
  for (const item of items) {
    const flat: NewRecord = {};
    let level = open(item, top);
    const isLeaf = level === undefined;
    while (level !== undefined) {
      if (level.next === level.size) {
        level = outer.pop();
        continue;
      }
      const part = level.fields?.[level.next] ?? level.next;
      level.next++;
      const value = (level.value as ItemRecord)[part] as Item;
      const node = nodeBelow(level.node, part);
      const isChosen = outer.length > 0 || (opens?.(String(part), item) ?? true);
      const inner = isChosen && typeof value === "object" && outer.length < depth ? open(value, node) : undefined;
      if (inner !== undefined) {
        outer.push(level);
        level = inner;
      } else {
        const name = node.name as string;
        if (mayClash && Object.hasOwn(flat, name)) throw clash(name, position, leafNames);
        setField(flat, name, value);
      }
    }
    yield isLeaf ? item : flat;
    position++;
  }
}

function clash(name: string, position: number, leafNames: boolean): SluiceError {
  const wayOut = `leave out ${leafNames ? "leafNames" : "separator"} to keep them apart`;
  const what = `two values would be named ${JSON.stringify(name)}`;
  return new SluiceError("name-clash", text`${{ item: position }}: ${what}; ${wayOut}`);
}
