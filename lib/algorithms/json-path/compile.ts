// JSONPath (RFC 9535) over items. The packages for it work on plain JSON, so they lose the digits of long numbers and
// the order of fields; jsonpath-rfc9535 1.3, which the tests compare with, also reads `a && b && c` as `a && (b || c)`.
import type { Item } from "../../values/item.ts";
import { numberItem } from "../../values/numeral.ts";
import { comparisons, lengthOf, regexTest } from "./operators.ts";
import { Scanner } from "./scanner.ts";
import { atAnyDepth, byIndex, byName, bySlice, byTest, type Selector } from "./selectors.ts";

/** A function of the current node, `@`, and the root, `$`. */
type Of<Result> = (node: Item, root: Item) => Result;

/** A piece of a filter, in each role that it may play. */
interface Operand {
  readonly nodes?: Of<Item[]>;
  readonly value?: Of<Item | undefined>;
  readonly test?: Of<boolean>;
}

const NAME = /[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*/y;
const INTEGER = /0|-?[1-9]\d*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const everyChild = byTest(() => true);

class Compiler {
  readonly #scanner: Scanner;
  readonly #tick: () => void;
  /** Whether the query being read can find one node at most. */
  #singular = true;

  constructor(path: string, tick: () => void) {
    this.#scanner = new Scanner(path);
    this.#tick = tick;
  }

  whole(): Of<Item[]> {
    this.#scanner.expect("$");
    const query = this.#segments();
    this.#scanner.expect(/$/y, '".", "[" or the end');
    return query;
  }

  #segments(): Of<Item[]> {
    const segments: Selector[] = [];
    for (let segment = this.#segment(); segment !== undefined; segment = this.#segment()) segments.push(segment);
    return (start, root) => {
      let nodes = [start];
      for (const segment of segments) {
        const found: Item[] = [];
        for (const node of nodes) {
          this.#tick();
          segment(node, root, found);
        }
        nodes = found;
      }
      return nodes;
    };
  }

  #segment(): Selector | undefined {
    const scanner = this.#scanner;
    if (scanner.take("..")) return this.#several(atAnyDepth(scanner.take("[") ? this.#bracket() : this.#member()));
    if (scanner.take(".")) return this.#member();
    return scanner.take("[") ? this.#bracket() : undefined;
  }

  #several(selector: Selector): Selector {
    this.#singular = false;
    return selector;
  }

  #member(): Selector {
    return this.#scanner.take("*") ? this.#several(everyChild) : byName(this.#scanner.expect(NAME, "a name or *"));
  }

  #bracket(): Selector {
    const selectors = [this.#selector()];
    while (this.#scanner.take(",")) selectors.push(this.#several(this.#selector()));
    this.#scanner.expect("]");
    return (node, root, found) => selectors.forEach((selector) => selector(node, root, found));
  }

  #selector(): Selector {
    const scanner = this.#scanner;
    if (scanner.take("*")) return this.#several(everyChild);
    if (scanner.take("?")) return this.#several(byTest(this.#anyOf()));
    const name = scanner.quoted();
    if (name !== undefined) return byName(name);
    const start = this.#integer();
    if (!scanner.take(":")) return byIndex(start ?? scanner.fail("a quoted name, a position, * or a ? filter"));
    const end = this.#integer();
    return this.#several(bySlice(start, end, scanner.take(":") ? this.#integer() : undefined));
  }

  #integer(): number | undefined {
    const digits = this.#scanner.take(INTEGER);
    return digits === undefined ? undefined : Number(digits);
  }

  #anyOf(): Of<boolean> {
    const choices = this.#joined("||", () => this.#joined("&&", () => this.#condition()));
    return (node, root) => choices.some((tests) => tests.every((test) => test(node, root)));
  }

  #joined<T>(operator: string, read: () => T): T[] {
    const parts = [read()];
    while (this.#scanner.take(operator)) parts.push(read());
    return parts;
  }

  #condition(): Of<boolean> {
    if (this.#scanner.take("!")) {
      const test = this.#operandAs("test", "a condition");
      return (node, root) => !test(node, root);
    }
    const left = this.#operand();
    const operator = this.#scanner.take(/[=!]=|[<>]=?/y) as keyof typeof comparisons | undefined;
    if (operator === undefined) return left.test ?? this.#scanner.fail("a comparison");
    const first = left.value ?? this.#scanner.fail(`one value before ${operator}`);
    const second = this.#operandAs("value", "one value");
    return (node, root) => comparisons[operator](first(node, root), second(node, root));
  }

  #operandAs<Role extends keyof Operand>(role: Role, wanted: string): NonNullable<Operand[Role]> {
    return this.#operand()[role] ?? this.#scanner.fail(`${wanted}, ending`);
  }

  #operand(): Operand {
    const scanner = this.#scanner;
    return scanner.nested(() => {
      const start = scanner.take(/[@$]/y);
      if (start !== undefined) return this.#query(start === "$");
      const opening = scanner.take(/(?:length|count|value|match|search)?\(/y);
      if (opening === undefined) return this.#literal();
      const operand = this.#call(opening.slice(0, -1));
      scanner.expect(")");
      return operand;
    });
  }

  #query(fromRoot: boolean): Operand {
    this.#singular = true;
    const query = this.#segments();
    const nodes: Of<Item[]> = fromRoot ? (_, root) => query(root, root) : query;
    const value: Operand["value"] = this.#singular ? (node, root) => nodes(node, root)[0] : undefined;
    return { nodes, value, test: (node, root) => nodes(node, root).length > 0 };
  }

  #literal(): Operand {
    const word = this.#scanner.take(/true|false|null/y);
    const wanted = "@, $, a literal, or one of the functions length, count, value, match and search";
    const literal = word
      ? (JSON.parse(word) as Item)
      : (this.#scanner.quoted() ?? numberItem(this.#scanner.expect(NUMBER, wanted)));
    return { value: () => literal };
  }

  /** What stands between brackets, after a function's name or none. */
  #call(name: string): Operand {
    if (name === "") return { test: this.#anyOf() };
    if (name === "count" || name === "value") {
      const nodes = this.#operandAs("nodes", "a query");
      const answer = (found: Item[]): Item | undefined =>
        name === "count" ? found.length : found.length === 1 ? found[0] : undefined;
      return { value: (node, root) => answer(nodes(node, root)) };
    }
    const subject = this.#operandAs("value", "one value");
    if (name === "length") return { value: (node, root) => lengthOf(subject(node, root)) };
    this.#scanner.expect(",");
    const pattern = this.#operandAs("value", "a pattern");
    const passes = regexTest(name === "match", this.#tick);
    return { test: (node, root) => passes(subject(node, root), pattern(node, root)) };
  }
}

/**
 * A function that lists the matches of a JSONPath in an item, in document order. Throws `SyntaxError` on a bad path.
 * `tick` is called as the search goes, and may throw to end it.
 */
export function compileJsonPath(path: string, tick: () => void = () => {}): (item: Item) => Item[] {
  const query = new Compiler(path, tick).whole();
  return (item) => query(item, item);
}
