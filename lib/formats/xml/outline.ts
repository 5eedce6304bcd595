// The first pass over XML: which elements there are, which of them repeat, and what their texts are like.
import { StatsCollector } from "../../schema/collector.ts";
import { limits, overLimit } from "../../values/limits.ts";
import { tooManyColumns } from "../layout/header.ts";
import { formatLimits } from "../limits.ts";
import { walkXml } from "./events.ts";

/** All the elements, or attributes, that have one name and the same names above them. */
export interface Outline {
  readonly name: string;
  readonly parent: Outline | undefined;
  readonly attributes: Map<string, Outline>;
  readonly children: Map<string, Outline>;
  readonly cells: StatsCollector;
  count: number;
  hasText: boolean;
  /** Whether one parent has it twice. */
  isRepeated: boolean;
  /** The parent's `count` when it was last seen. */
  seenIn: number;
}

export const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Namespaces and schema hints describe the file, and are no data. */
const isData = (attribute: string): boolean => !/^(xmlns(:|$)|xsi:(nil|.*[sS]chemaLocation)$)/.test(attribute);

export const isRecordLike = ({ attributes, children }: Outline): boolean => attributes.size + children.size > 0;

/** Line breaks and indentation around a text are layout. Other spaces are its own. */
export function withoutLayout(text: string): string {
  if (!text.includes("\n")) return text;
  const start = text.length - text.trimStart().length;
  const end = text.trimEnd().length;
  return text.slice(text.slice(0, start).includes("\n") ? start : 0, text.includes("\n", end) ? end : undefined);
}

export function pathOf({ name, parent }: Outline): string {
  return parent === undefined ? "" : `${pathOf(parent)}/${localName(name)}`;
}

export interface Outlined {
  /** Its one child is the root element. */
  readonly document: Outline;
  /** All the elements that `isItem` picked, wherever they stand. */
  readonly picked: Outline | undefined;
}

interface Open {
  readonly outline: Outline;
  text: string;
}

/** `isItem` is asked once about each distinct path in the document, except inside an item. */
export function outlineOf(
  path: string,
  isItem: (candidate: Outline) => boolean,
  dateFormat: string | undefined,
  tick: () => void,
): Outlined {
  let size = 0;
  let picked: Outline | undefined;
  const create = (name: string, parent: Outline | undefined): Outline => {
    if (++size > formatLimits.xmlPaths)
      throw overLimit("the XML has too many different elements", formatLimits.xmlPaths, "Give like elements one name.");
    if (parent && parent.attributes.size + parent.children.size >= limits.columns) throw tooManyColumns();
    return {
      name,
      parent,
      attributes: new Map(),
      children: new Map(),
      cells: new StatsCollector(dateFormat),
      count: 0,
      hasText: false,
      isRepeated: false,
      seenIn: 0,
    };
  };
  const document = create("", undefined);
  const stack: Open[] = [{ outline: document, text: "" }];

  const childOf = (parent: Outline, name: string): Outline => {
    const known = parent.children.get(name);
    if (known) return known;
    let child = create(name, parent);
    const isInsideItem = stack.some(({ outline }) => outline === picked);
    if (!isInsideItem && isItem(child)) child = picked ??= child;
    parent.children.set(name, child);
    return child;
  };
  const observe = (outline: Outline, text: string): void => {
    outline.hasText ||= text.trim() !== "";
    outline.cells.add(text);
  };

  const open = (name: string, attributes: Readonly<Record<string, string>>): void => {
    const parent = (stack.at(-1) as Open).outline;
    const outline = childOf(parent, name);
    outline.count++;
    outline.isRepeated ||= outline.seenIn === parent.count && outline.count > 1;
    outline.seenIn = parent.count;
    for (const key in attributes) {
      if (!isData(key)) continue;
      if (!outline.attributes.has(key)) outline.attributes.set(key, create(key, outline));
      observe(outline.attributes.get(key) as Outline, attributes[key] as string);
    }
    stack.push({ outline, text: "" });
  };
  const text = (piece: string): void => {
    const element = stack.at(-1) as Open;
    const isLayout = element.outline.children.size > 0 && piece.trim() === "";
    if (!isLayout && element.text.length < limits.lineBytes) element.text += piece;
  };
  const close = (): void => {
    const element = stack.pop() as Open;
    observe(element.outline, withoutLayout(element.text));
  };
  Array.from(walkXml(path, { open, text, close, take: () => [] }, tick));
  return { document, picked };
}
