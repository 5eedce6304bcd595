// The second pass over XML: elements as items. Every item takes its form from the outline of them all, so a field
// that repeats in one item is a list in each.
import { cellItem, type CellType } from "../../schema/cell-type.ts";
import type { Item } from "../../values/item.ts";
import { limits, overLimit } from "../../values/limits.ts";
import { type NewRecord, setField } from "../../values/record.ts";
import { isListOf } from "./choose.ts";
import { walkXml } from "./events.ts";
import { isRecordLike, localName, type Outline, withoutLayout } from "./outline.ts";

export interface Field {
  readonly name: string;
  /** With the names of the fields above it: `price.currency`. */
  readonly fullName: string;
  readonly isList: boolean;
  /** The field for the text of an element that has other fields too. */
  readonly textName: string;
}

/** The fields at and below an item. Prefixes are dropped and attributes are not marked, unless names would then clash. */
export function fieldsOf(item: Outline): Map<Outline, Field> {
  const fields = new Map<Outline, Field>();
  const visit = (outline: Outline, name: string, fullName: string, isList: boolean): void => {
    const members = [...outline.attributes.values(), ...outline.children.values()];
    const uses = new Map<string, number>();
    for (const member of members) uses.set(localName(member.name), (uses.get(localName(member.name)) ?? 0) + 1);
    fields.set(outline, { name, fullName, isList, textName: uses.has("value") ? "#text" : "value" });
    for (const member of members) {
      const isAttribute = outline.attributes.get(member.name) === member;
      const isClear = uses.get(localName(member.name)) === 1;
      const own = isClear ? localName(member.name) : `${isAttribute ? "@" : ""}${member.name}`;
      const isOneOfMany = !isAttribute && outline !== item && outline.children.size === 1 && isListOf(outline, member);
      visit(member, own, fullName ? `${fullName}.${own}` : own, member.isRepeated || isOneOfMany);
    }
  };
  visit(item, "", "", false);
  return fields;
}

/** Text among elements, as in a paragraph with bold words. Its text takes in theirs. */
export const isProse = (outline: Outline): boolean => outline.hasText && outline.children.size > 0;

/** Elements that stand on lines of their own. */
const BLOCK = /^(br|lb|break|hr|p|para|div|li|tr|td|h[1-6])$/i;

/** Elements that only style their letters, and part nothing. */
const STYLE = /^(b|i|u|em|strong|font)$/i;

/** What stands for a tag inside a text, so that two lines or two numbers do not become one. */
function gapAt(before: string, after: string, isBlock: boolean): string {
  const sides = before + after.slice(0, 1);
  if (isBlock) return before === "" || sides.includes("\n") ? "" : "\n";
  return /^\d\d$/.test(sides) ? " " : "";
}

/** Add to an element's text, after any tag that has come since its last piece. */
function append(element: Open, piece: string): void {
  if (piece === "") return;
  if (element.tag) element.text += gapAt(element.lastLetter, piece, element.tag === "block");
  element.text += piece;
  element.lastLetter = piece.slice(-1);
  element.tag = undefined;
}

function noteTag(element: Open, { name }: Outline): void {
  if (STYLE.test(localName(name))) return;
  element.tag = BLOCK.test(localName(name)) ? "block" : (element.tag ?? "inline");
}

interface Open {
  readonly outline: Outline;
  readonly line: number;
  /** Absent outside the items, and for an element that is only a text. */
  readonly record: NewRecord | undefined;
  readonly isInItem: boolean;
  readonly isInProse: boolean;
  text: string;
  lastLetter: string;
  /** The kind of tag that has come since the last piece of text. */
  tag?: "block" | "inline";
}

export interface ItemPlan {
  readonly document: Outline;
  readonly items: Outline;
  readonly fields: ReadonlyMap<Outline, Field>;
  readonly types: ReadonlyMap<Outline, CellType>;
}

/** Each item, with the line on which it starts. */
export function* itemsOf(path: string, plan: ItemPlan, tick: () => void): Generator<[line: number, item: Item]> {
  const { document, items, fields, types } = plan;
  const stack: Open[] = [
    { outline: document, line: 1, record: undefined, isInItem: false, isInProse: false, text: "", lastLetter: "" },
  ];
  const finished: [number, Item][] = [];
  let itemSize = 0;
  const cellOf = (outline: Outline, text: string): Item => cellItem(text, types.get(outline) as CellType);
  const grow = (size: number): void => {
    itemSize += size;
    if (itemSize > limits.lineBytes)
      throw overLimit(
        "an item of the XML has too many bytes",
        limits.lineBytes,
        "Set input.path to a smaller element.",
      );
  };

  const setAttributes = (record: NewRecord, outline: Outline, attributes: Readonly<Record<string, string>>): void => {
    for (const key in attributes) {
      const attribute = outline.attributes.get(key);
      const text = attributes[key] as string;
      grow(key.length + text.length);
      if (attribute) setField(record, (fields.get(attribute) as Field).name, cellOf(attribute, text));
    }
  };

  const open = (name: string, attributes: Readonly<Record<string, string>>, line: number): void => {
    const parent = stack.at(-1) as Open;
    const outline = parent.outline.children.get(name) as Outline;
    const isInItem = parent.isInItem || outline === items;
    const record: NewRecord | undefined = isInItem && isRecordLike(outline) ? {} : undefined;
    if (isInItem) grow(2 * name.length + "<></>".length);
    if (record) setAttributes(record, outline, attributes);
    const isInProse = parent.isInItem && (parent.isInProse || isProse(parent.outline));
    stack.push({ outline, line, record, isInItem, isInProse, text: "", lastLetter: "" });
  };
  const text = (piece: string): void => {
    const element = stack.at(-1) as Open;
    if (!element.isInItem) return;
    grow(piece.length);
    append(element, piece);
  };
  const valueOf = ({ outline, record, text }: Open): Item => {
    if (record === undefined) return cellOf(outline, withoutLayout(text));
    if (outline.hasText)
      setField(record, (fields.get(outline) as Field).textName, cellOf(outline, withoutLayout(text)));
    return record;
  };
  const close = (): void => {
    const element = stack.pop() as Open;
    if (!element.isInItem) return;
    const parent = stack.at(-1) as Open;
    const value = valueOf(element);
    if (!parent.isInItem || parent.record === undefined) {
      finished.push([element.line, value]);
      itemSize = 0;
      return;
    }
    if (element.isInProse) {
      noteTag(parent, element.outline);
      append(parent, element.text);
      parent.tag = element.tag ?? parent.tag;
      noteTag(parent, element.outline);
    }
    const { name, isList } = fields.get(element.outline) as Field;
    if (isList && Object.hasOwn(parent.record, name)) (parent.record[name] as Item[]).push(value);
    else setField(parent.record, name, isList ? [value] : value);
  };

  yield* walkXml(path, { open, text, close, take: () => finished.splice(0) }, tick);
}
