export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const SCHEMAS = "http://schemas.openxmlformats.org";
export const SHEET_NAMESPACE = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;

const MAY_NEED_ESCAPES = /[\p{Cc}\ufffe\uffff&<>"]|_[xX]/u;
/** What XML cannot hold or would change, and the start of whatever looks like the escape for that. */
const NEEDS_A_CODE = /(?![\t\n])\p{Cc}|[\ufffe\uffff]|_(?=[xX][\da-fA-F]{4})/gu;
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function coded(char: string): string {
  return `_x${char.charCodeAt(0).toString(16).padStart(4, "0").toUpperCase()}_`;
}

/** Text as a workbook holds it in an element or an attribute. */
export function escaped(text: string): string {
  if (!MAY_NEED_ESCAPES.test(text)) return text;
  return text.replace(NEEDS_A_CODE, coded).replace(/[&<>"]/g, (char) => ENTITIES[char] as string);
}
