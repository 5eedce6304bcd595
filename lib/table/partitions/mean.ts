// The mean of exact numbers from their sum and count, to the bit as DuckDB's `avg` gives it. That divides in C's
// `long double` and then rounds again, which now and then differs from one division of doubles.

const isX86 = process.arch === "x64" && process.platform !== "win32";
const LONG_DOUBLE_BITS = isX86 ? 64 : process.platform === "linux" ? 113 : 53;
const DOUBLE_BITS = 53;

/** A positive number as a whole number times a power of two. */
interface Binary {
  readonly units: bigint;
  readonly exponent: number;
}

const bitsOf = (units: bigint): number => units.toString(2).length;

/** To the nearest, and a tie to the even. */
function rounded({ units, exponent }: Binary, bits: number): Binary {
  const extra = bitsOf(units) - bits;
  if (extra <= 0) return { units, exponent };
  const kept = units >> BigInt(extra);
  const rest = units - (kept << BigInt(extra));
  const half = 1n << BigInt(extra - 1);
  const isUp = rest > half || (rest === half && kept % 2n === 1n);
  return { units: isUp ? kept + 1n : kept, exponent: exponent + extra };
}

function quotient(a: Binary, b: Binary): Binary {
  const shift = LONG_DOUBLE_BITS + bitsOf(b.units) + 2;
  const scaled = a.units << BigInt(shift);
  // A last bit stands for any remainder, so that it is not taken for a tie.
  const units = 2n * (scaled / b.units) + (scaled % b.units === 0n ? 0n : 1n);
  return rounded({ units, exponent: a.exponent - b.exponent - shift - 1 }, LONG_DOUBLE_BITS);
}

const longDouble = (units: bigint): Binary => rounded({ units, exponent: 0 }, LONG_DOUBLE_BITS);

/** `text` is the sum with all its decimal places, a space and the count. */
export function meanOf(text: string): string {
  const [sum = "", count = ""] = text.split(" ");
  const [whole = "", fraction = ""] = sum.replace("-", "").split(".");
  const size = BigInt(whole + fraction);
  if (size === 0n) return "0";
  const scale = BigInt(Number(`1e${fraction.length}`));
  const { units, exponent } = rounded(quotient(longDouble(size), longDouble(BigInt(count) * scale)), DOUBLE_BITS);
  return `${sum.startsWith("-") ? "-" : ""}${Number(units) * 2 ** exponent}`;
}
