// Telling from its formula that a cell is a total.
import { rangeOf } from "./reference.ts";

const MAY_ADD = /^[^*/&"!]*(?:SUM\(|SUBTOTAL\(|\+)/i;
const ROUNDED = /^ROUND\((.*)[,;]\d\)$/;
const SUM_START = /SUM\(|SUBTOTAL\((?:9|109)[,;]/g;
/** A whole column of a table, such as `Stock[qty]`. */
const TABLE_COLUMN = /^\w*\[[^[\]@#]+\]$/;

/** Whether a formula only adds up other lines of its own column, as `SUM(B2:B9)` and `B4+B6-B7` do. */
export function sumsOwnColumn(formula: string, line: number, column: number): boolean {
  if (!MAY_ADD.test(formula)) return false;
  // OpenDocument writes `B2:B9` as `[.B2:.B9]`.
  const plain = formula
    .toUpperCase()
    .replace(/^(OF:)?=?\+?|[ $]/g, "")
    .replace(/\[\.(\w+)(?:(:)\.(\w+))?\]/g, "$1$2$3");
  const sum = ROUNDED.exec(plain)?.[1] ?? plain;
  const terms = sum.replace(SUM_START, "");
  const hasFunction = terms.length < sum.length;
  const operands = terms.replace(/[()]/g, "").split(/[-+,;]/);
  const isOtherLines = (operand: string): boolean => {
    if (TABLE_COLUMN.test(operand)) return hasFunction;
    const range = rangeOf(operand.includes(":") ? operand : `${operand}:${operand}`);
    return range?.left === column && range.right === column && (range.bottom < line || range.top > line);
  };
  // `B4` alone carries a value forward, and `B4-B3` is a change.
  const adds = hasFunction || terms.includes("+");
  return adds && operands.every(isOtherLines);
}
