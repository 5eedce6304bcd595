/** Whether a name fits a pattern in which `*` stands for any run of characters. Letter case does not count. */
export function fitsPattern(given: string, pattern: string): boolean {
  const name = given.trim().toLowerCase();
  const [first = "", ...parts] = pattern.trim().toLowerCase().split("*");
  const last = parts.pop();
  if (last === undefined) return name === first;
  if (!name.startsWith(first)) return false;
  let at = first.length;
  for (const part of parts) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.length - last.length >= at && name.endsWith(last);
}
