const MOST_CHARACTERS = 31;
const FORBIDDEN = /[\p{Cc}\ufffe\uffff[\]:*?/\\]/gu;
/** Excel keeps this one for itself. */
const RESERVED = "history";

/** Cut to a length without halving a character. A name may not start or end with an apostrophe. */
function cut(name: string, length: number): string {
  const start = name.slice(0, length).replace(/[\ud800-\udbff]$/, "");
  return start.trim().replace(/^'|'$/g, "_");
}

const folded = (name: string): string => name.normalize().toUpperCase().toLowerCase();

/** Names that a spreadsheet accepts, and that differ by more than letter case. The first of each that is safe stays. */
export function sheetNames(wanted: readonly string[]): string[] {
  const safe = wanted.map((name) => cut(name.replace(FORBIDDEN, "_").trim(), MOST_CHARACTERS) || "(empty)");
  const given = new Set(safe.map(folded));
  const taken = new Set([RESERVED]);
  return safe.map((base) => {
    let name = base;
    for (let number = 2; taken.has(folded(name)) || (name !== base && given.has(folded(name))); number++) {
      const suffix = ` (${number})`;
      name = cut(base, MOST_CHARACTERS - suffix.length) + suffix;
    }
    taken.add(folded(name));
    return name;
  });
}
