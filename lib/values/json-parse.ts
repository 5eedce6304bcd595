import type { Item } from "./item.ts";
import { limits, overLimit } from "./limits.ts";
import { numberItem } from "./numeral.ts";
import { type NewRecord, setField } from "./record.ts";

/** What `JSON.parse` might change: a number of 16 digits or with an exponent, or the position of a key such as "2024". */
const AT_RISK = /(?:^|[:,[\s])-?(?:[\d.]{16}|[\d.]+[eE])|"(?:\d+|[^"]*\\u003\d)"\s*:/;

/**
 * Parse strict JSON, keeping every number's value and the order of keys. Of a repeated key the last value counts.
 * `revive` may replace each string that is not a key. Throws `SyntaxError` on anything but JSON.
 */
export function parseJson(text: string, revive?: (text: string) => Item): Item {
  const quick = JSON.parse(text) as Item;
  if (text.length > 2 * limits.nestingDepth) checkDepth(quick);
  return revive === undefined && !AT_RISK.test(text) ? quick : parseValid(text, revive);
}

function checkDepth(item: unknown): void {
  let level = [item];
  for (let depth = 0; level.length > 0; depth++) {
    const next: unknown[] = [];
    for (const value of level) {
      if (typeof value !== "object" || value === null) continue;
      if (depth >= limits.nestingDepth) throw tooDeep();
      for (const child of Object.values(value)) if (typeof child === "object") next.push(child);
    }
    level = next;
  }
}

export function tooDeep(): Error {
  return overLimit("a value is nested too deeply", limits.nestingDepth, "Use fewer levels.");
}

const NUMBER = /[-+.\deE]+/y;

/** The index just past the string that opens at `start`. */
function stringEnd(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); ; end = text.indexOf('"', end + 1)) {
    let slashes = 0;
    while (text.charCodeAt(end - 1 - slashes) === 92) slashes++;
    if (slashes % 2 === 0) return end + 1;
  }
}

/** `text` is known to be JSON, so punctuation needs no checking. */
function parseValid(text: string, revive?: (text: string) => Item): Item {
  const root: Item[] = [];
  const outer: (Item[] | NewRecord)[] = [];
  let open: Item[] | NewRecord = root;
  let key: string | undefined;
  const add = (value: Item): void => {
    if (Array.isArray(open)) open.push(value);
    else setField(open, key as string, value);
    key = undefined;
  };
  for (let at = 0; at < text.length;) {
    const char = text[at] as string;
    if (char === '"') {
      const end = stringEnd(text, at);
      const raw = text.slice(at + 1, end - 1);
      const string = raw.includes("\\") ? (JSON.parse(text.slice(at, end)) as string) : raw;
      if (key === undefined && !Array.isArray(open)) key = string;
      else add(revive ? revive(string) : string);
      at = end;
    } else if (char === "-" || (char >= "0" && char <= "9")) {
      NUMBER.lastIndex = at;
      NUMBER.test(text);
      add(numberItem(text.slice(at, NUMBER.lastIndex)));
      at = NUMBER.lastIndex;
    } else if (char === "t" || char === "f" || char === "n") {
      add(char === "n" ? null : char === "t");
      at += char === "f" ? 5 : 4;
    } else {
      if (char === "[" || char === "{") {
        const child = char === "[" ? [] : {};
        add(child);
        outer.push(open);
        open = child;
      } else if (char === "]" || char === "}") open = outer.pop() ?? root;
      at++;
    }
  }
  return root[0] as Item;
}
