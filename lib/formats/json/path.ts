// `input.path`: where the items are inside a document.
import { compileJsonPath } from "../../algorithms/json-path/compile.ts";
import { didYouMean, listNames, messageOf, SluiceError } from "../../values/errors.ts";
import { isList, isRecord, type Item } from "../../values/item.ts";
import { fieldsOf } from "../../values/record.ts";
import type { FormatContext } from "../context.ts";

const STEP = /\.([A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)|\['([^'\\]*)'\]|\["([^"\\]*)"\]|\[(0|[1-9]\d*)\]/gy;
const ENDS_IN_ONE = /(?:^\$|\.[\w\u0080-\uffff]+|\[\s*(?:-?\d+|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")\s*\])$/;

export class ItemPath {
  readonly text: string;
  /** The keys and positions that lead to the items, when the path is no more than those and perhaps a last `[*]`. */
  readonly steps: readonly (string | number)[] | undefined;
  /** Whether a match that is a list gives its elements. It is an item itself after a wildcard, slice or filter. */
  readonly opensLists: boolean;
  /** Values that the path was tried on, and those in which it found something. */
  tried = 0;
  found = 0;
  /** The keys that were there, and the one that was not. */
  #missed: { readonly wanted: string; readonly names: readonly string[] } | undefined;
  readonly #matchesIn: (item: Item) => Item[];

  constructor(given: string, tick: () => void) {
    const trimmed = given.trim();
    this.text = trimmed.startsWith("$") ? trimmed : `$${/^[.[]/.test(trimmed) ? "" : "."}${trimmed}`;
    try {
      this.#matchesIn = compileJsonPath(this.text, tick);
    } catch (error) {
      throw new SluiceError("bad-path", `input.path is not a JSONPath: ${messageOf(error)}`, { cause: error });
    }
    this.opensLists = ENDS_IN_ONE.test(this.text);
    const route = this.text.slice(1).replace(/\[\*\]$|\.\*$/, "");
    const steps = [...route.matchAll(STEP)];
    const isSimple = steps.map(([text]) => text).join("") === route;
    this.steps = isSimple ? steps.map((step) => step[1] ?? step[2] ?? step[3] ?? Number(step[4])) : undefined;
  }

  /** The items in a value that is held whole. */
  itemsIn(value: Item): Item[] {
    const matches = this.#matchesIn(value);
    this.tried++;
    if (matches.length > 0 || this.#leadsSomewhere(value)) this.found++;
    return this.opensLists ? matches.flatMap((match) => match) : matches;
  }

  /** Note a key that a record on the way did not have. */
  miss(wanted: string, names: readonly string[]): void {
    this.#missed ??= { wanted, names };
  }

  /** Fail or warn if the path found nothing. A filter may rightly find nothing. */
  conclude(context: FormatContext): void {
    if (this.found === this.tried) return;
    const nothing = `input.path ${this.text} finds nothing in`;
    if (this.found > 0) {
      return context.warn("path-no-match", `${nothing} ${this.tried - this.found} of the ${this.tried} JSON values`, {
        count: this.tried - this.found,
      });
    }
    if (this.text.includes("?")) return context.warn("path-no-match", `${nothing} the JSON`);
    const { wanted, names = [] } = this.#missed ?? {};
    const hint = wanted === undefined ? "" : `: there is no key ${JSON.stringify(wanted)}`;
    const known =
      names.length === 0 ? "" : `${didYouMean(wanted ?? "", names) || "."} The keys there are ${listNames(names)}`;
    throw new SluiceError("path-no-match", `${nothing} the JSON${hint}${known}`);
  }

  /** Whether a simple path reaches a value, if only an empty list. */
  #leadsSomewhere(value: Item): boolean {
    let node: Item | undefined = value;
    for (const step of this.steps ?? []) {
      if (typeof step === "number") node = isList(node) ? node[step] : undefined;
      else if (isRecord(node) && Object.hasOwn(node, step)) node = node[step];
      else {
        if (isRecord(node)) this.miss(step, fieldsOf(node));
        return false;
      }
    }
    return this.steps !== undefined && (isList(node) || isRecord(node));
  }
}
