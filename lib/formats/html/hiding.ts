// Which elements a page hides: by an attribute, by a rule of its own style sheets, or by a class that is known for it.

export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
}

/** A selector's compounds, outermost first, each as its parts: `td .a.b` is `[["td"], [".a", ".b"]]`. */
type Selector = readonly (readonly string[])[];

interface Rule {
  readonly selector: Selector;
  readonly specificity: number;
  readonly hides: boolean;
}

const HIDES =
  /(?:^|[;\s])(?:display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)|mso-hide\s*:\s*all|opacity\s*:\s*0\s*(?:[;!]|$))/i;
const SHOWS = /(?:^|[;\s])(?:display\s*:|visibility\s*:\s*visible)/i;
/** Their rules are in a linked style sheet, which is never fetched. */
const HIDING_CLASS = /^(hidden|d-none|sr-only|visually-hidden|sortkey)$/;
/** Shows the element again on a wide screen, as `d-md-inline` and `md:inline` do. */
const SHOWING_CLASS = /^(d-(sm|md|lg|xl)-|(sm|md|lg|xl):)(inline|block|flex)/;
const SIMPLE_SELECTOR = /^[\w\s.#>-]+$/;
const SCREEN_MEDIA = /^@media\s+(only\s+)?(screen|all)$/i;

/** Undefined when the declarations say nothing about it. */
function hidesBy(declarations: string): boolean | undefined {
  if (HIDES.test(declarations)) return true;
  return SHOWS.test(declarations) ? false : undefined;
}

const classesOf = ({ attributes }: Element): string[] => attributes.class?.split(/\s+/) ?? [];

/** The simple selectors that match an element. */
function partsOf(element: Element): string[] {
  const { id } = element.attributes;
  return [element.name, ...classesOf(element).map((name) => `.${name}`), ...(id ? [`#${id}`] : [])];
}

/** `path` ends with the element itself. A child combinator is taken for a descendant's. */
function matches(selector: Selector, path: readonly Element[]): boolean {
  let left = selector.length;
  for (let at = path.length - 1; at >= 0 && left > 0; at--) {
    const parts = partsOf(path[at] as Element);
    if (selector[left - 1]?.every((part) => parts.includes(part))) left--;
    else if (at === path.length - 1) return false;
  }
  return left === 0;
}

function selectorOf(text: string): Selector {
  const compounds = text.split(/[\s>]+/).filter((compound) => compound !== "");
  return compounds.map((compound) => compound.replace(/^\w+/, (tag) => tag.toLowerCase()).split(/(?=[.#])/));
}

const weightOf = (part: string): number => (part.startsWith("#") ? 10_000 : part.startsWith(".") ? 100 : 1);

/** The selectors and declarations of each rule that holds on any screen. */
function* rulesIn(css: string): Generator<[selectors: string, declarations: string]> {
  const open: string[] = [];
  for (const [, text = "", brace] of css.replace(/\/\*[^]*?(\*\/|$)|<!--|-->/g, "").matchAll(/([^{}]*)([{}]|$)/g)) {
    if (brace === "{") open.push(text.slice(text.lastIndexOf(";") + 1).trim());
    const selectors = brace === "}" ? open.pop() : undefined;
    if (selectors !== undefined && open.every((outer) => SCREEN_MEDIA.test(outer))) yield [selectors, text];
  }
}

export class Hiding {
  /** By the last part of their selectors, and then by their text, so that a sheet may be added twice. */
  readonly #rules = new Map<string, Map<string, Rule>>();

  addStyleSheet(css: string): void {
    for (const [selectors, declarations] of rulesIn(css)) {
      const hides = hidesBy(declarations);
      if (hides === undefined) continue;
      for (const text of selectors.split(",").filter((each) => SIMPLE_SELECTOR.test(each))) {
        const selector = selectorOf(text);
        const specificity = selector.flat().reduce((sum, part) => sum + weightOf(part), 0);
        const key = selector.at(-1)?.at(-1) ?? "";
        const alike = this.#rules.get(key) ?? new Map<string, Rule>();
        this.#rules.set(key, alike.set(text.trim(), { selector, specificity, hides }));
      }
    }
  }

  /** Whether the last element of a path from the root is hidden. */
  hides(path: readonly Element[]): boolean {
    const element = path.at(-1) as Element;
    const { hidden, style = "" } = element.attributes;
    const stated = hidesBy(style) ?? this.#ruleFor(element, path)?.hides;
    if (stated !== undefined) return stated;
    const classes = classesOf(element);
    const isKnown = classes.some((name) => HIDING_CLASS.test(name));
    return hidden !== undefined || (isKnown && !classes.some((name) => SHOWING_CLASS.test(name)));
  }

  /** The most specific rule that matches. */
  #ruleFor(element: Element, path: readonly Element[]): Rule | undefined {
    if (this.#rules.size === 0) return undefined;
    const candidates = partsOf(element).flatMap((part) => [...(this.#rules.get(part)?.values() ?? [])]);
    const matching = candidates.filter(({ selector }) => matches(selector, path));
    return matching.sort((a, b) => a.specificity - b.specificity).at(-1);
  }
}
