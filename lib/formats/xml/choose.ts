// Which elements of an XML document are its items.
import { didYouMean, listNames, SluiceError } from "../../values/errors.ts";
import { fix } from "../../values/problems/problem.ts";
import type { FormatContext } from "../context.ts";
import { isRecordLike, localName, type Outline, pathOf } from "./outline.ts";

/** Names that say "one of many", even in a file that has only one. */
const ITEM_NAME = /^(row|item|record|entry)$/i;

/** Whether a parent is named as a list of the child: `orders` or `OrderList` around `order`. */
export function isListOf(parent: Outline, child: Outline): boolean {
  const one = localName(child.name).toLowerCase();
  const many = localName(parent.name)
    .toLowerCase()
    .replace(/[_-]list$/, "list");
  return (
    [`${one}s`, `${one}es`, one.replace(/y$/, "ies"), `${one}list`, `arrayof${one}`].includes(many) && many !== one
  );
}

/** A test for the elements that `input.path` names: `row`, `feed/row`, `/feed/row`, `//row` or `$.feed.row`. */
export function pathMatcher(given: string): (candidate: Outline) => boolean {
  const path = given.trim().replace(/\[\*\]/g, "");
  const steps = path.startsWith("$") ? path.slice(1).split(".") : path.split("/");
  const names = steps.filter((step) => step !== "" && step !== ".");
  if (names.length === 0 || names.some((name) => /[[\]()@=]/.test(name))) {
    const message = `input.path ${given} must be names of elements, such as /feed/row. Use a filter step to choose among them.`;
    throw new SluiceError("bad-path", message);
  }
  const isAbsolute = /^\/[^/]/.test(path);
  return (candidate) => {
    let element: Outline | undefined = candidate;
    for (const name of names.toReversed()) {
      const isMatch = element?.parent && [element.name, localName(element.name), "*"].includes(name);
      if (!isMatch) return false;
      element = element?.parent;
    }
    return !isAbsolute || element?.parent === undefined;
  };
}

const childrenOf = (outline: Outline): Outline[] => [...outline.children.values()];

function descendants(outline: Outline): Outline[] {
  return childrenOf(outline).flatMap((child) => [child, ...descendants(child)]);
}

/** How many elements and attributes there are in all. */
function weightOf(outline: Outline): number {
  return [outline, ...descendants(outline)].reduce((sum, each) => sum + each.count * (1 + each.attributes.size), 0);
}

const holdsData = (outline: Outline): boolean =>
  outline.hasText || outline.attributes.size > 0 || childrenOf(outline).some(holdsData);

function isList(element: Outline): boolean {
  const parent = element.parent as Outline;
  const mayBeItem = isRecordLike(element) || parent.children.size === 1;
  return mayBeItem && (element.isRepeated || isListOf(parent, element));
}

/** The outermost lists at or below an element. Texts that repeat inside a record belong to that record. */
function listsIn(element: Outline): Outline[] {
  return childrenOf(element).flatMap((child) => {
    const isNamedAsItem = isRecordLike(child) && ITEM_NAME.test(localName(child.name));
    const isFieldOfRecord = !isRecordLike(child) && element.parent?.parent && element.parent.children.size > 1;
    return (isList(child) && !isFieldOfRecord) || isNamedAsItem ? [child] : listsIn(child);
  });
}

/** In a document where nothing repeats: the record inside the wrappers. */
function onlyRecord(element: Outline): Outline {
  const [child, other] = childrenOf(element);
  return child && !other && isRecordLike(child) ? onlyRecord(child) : element;
}

/** The paths of whatever holds data and is outside the items. */
function leftOut(items: Outline): string[] {
  const { parent } = items;
  if (parent?.parent === undefined) return [];
  const siblings = childrenOf(parent).filter((child) => child !== items && holdsData(child));
  const attributes = [...parent.attributes.keys()];
  const own = [...attributes.map((name) => `${pathOf(parent)}/@${name}`), ...siblings.map(pathOf)];
  return [...leftOut(parent), ...(parent.hasText ? [pathOf(parent)] : []), ...own];
}

/** Undefined when the document is empty. */
export function guessItems(document: Outline, { warn }: FormatContext): Outline | undefined {
  const warnOfGuess = (items: Outline, what: string): void => {
    const fixes = [fix(`Read ${pathOf(items)}`, "input.path", pathOf(items))];
    warn("xml-items", `${what}. Set input.path to choose.`, { fixes });
  };
  const [root] = childrenOf(document);
  if (root === undefined || !(root.hasText || descendants(root).some(holdsData))) {
    const isOneRecord = root !== undefined && root.attributes.size > 0;
    if (isOneRecord) warnOfGuess(root, `${pathOf(root)} holds no items, so its attributes were read as one`);
    return isOneRecord ? root : undefined;
  }
  const [list] = listsIn(root).sort((a, b) => weightOf(b) - weightOf(a));
  const items = list ?? onlyRecord(root);
  const others = leftOut(items);
  if (others.length > 0) {
    const rest = `${listNames(others, 5)} ${others.length > 1 ? "were" : "was"} left out`;
    warnOfGuess(items, `the items were taken to be ${pathOf(items)}, and ${rest}`);
  } else if (items === root) warnOfGuess(root, `no element repeats, so ${pathOf(root)} was read as one item`);
  return items;
}

/** A path that finds nothing is a mistake if the document has a list. If not, the list is just empty today. */
export function explainNoMatch(path: string, document: Outline, { warn }: FormatContext): void {
  const nothing = `input.path ${path} finds nothing in the XML`;
  const all = descendants(document);
  const wanted = path.split(/[/.]/).at(-1) ?? "";
  const hint = didYouMean(
    wanted,
    all.map(({ name }) => localName(name)),
  );
  if (!all.some((element) => element.isRepeated)) return warn("path-no-match", `${nothing}, so there are no rows`);
  const records = all.filter((element) => element.isRepeated || isRecordLike(element)).map(pathOf);
  throw new SluiceError("path-no-match", `${nothing}${hint || "."} Its elements are ${listNames(records, 10)}`);
}
