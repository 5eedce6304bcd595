// The names that flatten gives to nested values, such as `a.b[0]`.

/** A record's field or a list's position, at each level. */
export type FieldPath = readonly (string | number)[];

/**
 * A path's name, one level deeper; `parent` is undefined at the top. A backslash goes before a field's own `.`, `[`
 * or `\`, unless a `separator` is given: that joins the fields as they are.
 */
export function extendName(parent: string | undefined, part: string | number, separator?: string): string {
  if (typeof part === "number") return `${parent ?? ""}[${part}]`;
  const own = separator === undefined ? part.replace(/[.[\\]/g, "\\$&") : part;
  return parent === undefined ? own : parent + (separator ?? ".") + own;
}

/** Stands in for an escaped character, so that it is not taken for punctuation. */
const MASK = "__";

/** The path that a name stands for. Brackets that hold no position, and backslashes that escape nothing, are only text. */
export function pathOfName(name: string, separator?: string): FieldPath {
  const masked = separator === undefined ? name.replace(/\\[.[\\]/g, MASK) : name;
  const path: (string | number)[] = [];
  let start = 0;
  for (const segment of masked.split(separator ?? ".")) {
    const positions: number[] = [];
    let end = segment.length;
    while (segment[end - 1] === "]") {
      const open = segment.lastIndexOf("[", end - 1);
      const digits = segment.slice(open + 1, end - 1);
      if (open < 0 || !/^(?:0|[1-9]\d*)$/.test(digits)) break;
      positions.push(Number(digits));
      end = open;
    }
    const field = name.slice(start, start + end);
    const isTopList = start === 0 && field === "" && positions.length > 0;
    if (!isTopList) path.push(separator === undefined ? field.replace(/\\([.[\\])/g, "$1") : field);
    for (const position of positions.reverse()) path.push(position);
    start += segment.length + (separator ?? ".").length;
  }
  return path;
}
