// SQL as tokens, for what must be known of it before DuckDB parses it. Strings, quoted names and comments are never code.

/** A string or a name with its quotes, a word, a run of digits, or one symbol. */
interface Token {
  readonly text: string;
  readonly at: number;
}

const QUOTED = [
  String.raw`[eE]'(?:[^'\\]|\\[^]|'')*'?`,
  "'(?:[^']|'')*'?",
  '"(?:[^"]|"")*"?',
  String.raw`\$(?<tag>[\p{L}_][\p{L}\d_]*|)\$[^]*?\$\k<tag>\$`,
].join("|");
const WORD = String.raw`[\p{L}\w][\p{L}\p{M}\w$]*`;
const TOKEN = String.raw`(?<blank>\s+|--[^\n\r]*)|/\*|${QUOTED}|${WORD}|[^]`;

/** Where the comment that starts at `start` ends. Comments nest. */
function commentEnd(text: string, start: number): number {
  let depth = 0;
  for (const { 0: mark, index } of text.slice(start).matchAll(/\/\*|\*\//g)) {
    depth += mark === "/*" ? 1 : -1;
    if (depth === 0) return start + index + mark.length;
  }
  return text.length;
}

/** Spaces and comments are left out. */
function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  const pattern = new RegExp(TOKEN, "uy");
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    if (match[0] === "/*") pattern.lastIndex = commentEnd(text, match.index);
    else if (match.groups?.blank === undefined) tokens.push({ text: match[0], at: match.index });
  }
  return tokens;
}

/** Whether it has `f(…) over (…)` or `f(…) over name`. A field called `over` stands beside neither bracket. */
export function hasWindow(text: string): boolean {
  const words = tokensOf(text).map((token) => token.text.toLowerCase());
  return words.some((word, index) => word === "over" && (words[index - 1] === ")" || words[index + 1] === "("));
}

/** The query up to its last token that is no semicolon, so that it can stand in brackets. */
export function withoutTrailingSemicolons(query: string): string {
  const last = tokensOf(query).findLast(({ text }) => text !== ";");
  return last ? query.slice(0, last.at + last.text.length) : "";
}

/** ISO 8601 may have any year. Other forms need a likely one, as `1000/10/2` is more likely a division. */
const DATE = /^(?:\d{4}-\d\d-\d\d|(?:19|20)\d\d([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:19|20)\d\d)(?![\d.])/;

function isRealDate(date: string): boolean {
  const [first, second, third] = date.split(/\D/).map(Number) as [number, number, number];
  const exists = (year: number, month: number, day: number): boolean =>
    new Date(Date.UTC(year, month - 1, day)).getUTCMonth() === month - 1;
  return /^\d{4}/.test(date)
    ? exists(first, second, third)
    : exists(third, second, first) || exists(third, first, second);
}

/** The first date, such as `2026-03-14` or `14/03/2026`, that SQL would take for arithmetic. */
export function unquotedDateIn(text: string): string | undefined {
  const tokens = tokensOf(text);
  for (const [index, { at }] of tokens.entries()) {
    const date = DATE.exec(text.slice(at))?.[0];
    // A date is five tokens. Nobody multiplies one, so `x * 2000/12/30` is meant as it is written.
    const isInProduct = [tokens[index - 1], tokens[index + 5]].some((token) => /^[*/%.]$/.test(token?.text ?? ""));
    if (date !== undefined && !isInProduct && isRealDate(date)) return date;
  }
  return undefined;
}
