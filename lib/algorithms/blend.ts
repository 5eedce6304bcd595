// Blending bytes exactly. The kernel (kernels/blend.ts) does it wherever fixed-point arithmetic gives the same bytes.
import { type Global, instantiate, type Memory } from "../kernels/load.ts";
import { decimalOf } from "./decimal.ts";

interface Kernel {
  readonly memory: Memory;
  readonly FRACTION_BITS: Global;
  readonly BLOCK_BYTES: Global;
  readonly TOP: Global;
  readonly UNDER: Global;
  blend(length: number, factor: number, bias: number): void;
}

type Blend = (a: Uint8Array, b: Uint8Array, into: Uint8Array) => void;

let loaded: Kernel | undefined;

/** What is added to `b` for each difference `a − b`, from −255 on. */
function stepsOf(alpha: number): Int16Array {
  const { units, scale } = decimalOf(alpha);
  const one = 10n ** BigInt(scale);
  return new Int16Array(511).map((_, at) => {
    const step = (at - 255) * alpha;
    // Only near a half can floating point round the wrong way. The 513 keeps the division's operand positive.
    const isNearHalf = Math.abs(step - Math.floor(step) - 0.5) < 1e-9;
    return isNearHalf ? Number((2n * BigInt(at - 255) * units + 513n * one) / (2n * one)) - 256 : Math.round(step);
  });
}

/** Undefined when no factor and bias give every step. */
function fixedPointBlend(alpha: number, steps: Int16Array): Blend | undefined {
  const kernel = (loaded ??= instantiate<Kernel>("blend"));
  const bits = kernel.FRACTION_BITS.value;
  const factor = Math.round(alpha * 2 ** bits);
  // The least bias that reaches every step; it is used only if it overshoots none.
  const bias = steps.reduce((least, step, at) => Math.max(least, step * 2 ** bits - (at - 255) * factor), 0);
  const isExact = steps.every((step, at) => ((at - 255) * factor + bias) >> bits === step);
  if (!isExact) return undefined;
  const size = kernel.BLOCK_BYTES.value;
  const top = new Uint8Array(kernel.memory.buffer, kernel.TOP.value, size);
  const under = new Uint8Array(kernel.memory.buffer, kernel.UNDER.value, size);
  return (a, b, into) => {
    for (let start = 0; start < a.length; start += size) {
      const length = Math.min(size, a.length - start);
      top.set(a.subarray(start, start + length));
      under.set(b.subarray(start, start + length));
      kernel.blend(length, factor, bias);
      into.set(top.subarray(0, length), start);
    }
  };
}

function tableBlend(steps: Int16Array): Blend {
  return (a, b, into) =>
    b.forEach((under, at) => (into[at] = under + (steps[(a[at] as number) - under + 255] as number)));
}

/** Blends pairs of equally long byte arrays: `a × alpha + b × (1 − alpha)`, exactly, with halves rounded up. */
export function blender(alpha: number): (a: Uint8Array, b: Uint8Array, into?: Uint8Array) => Uint8Array {
  if (!(alpha >= 0 && alpha <= 1)) throw new RangeError(`alpha must be from 0 to 1, not ${alpha}`);
  const steps = stepsOf(alpha);
  const blend = fixedPointBlend(alpha, steps) ?? tableBlend(steps);
  return (a, b, blended = new Uint8Array(a.length)) => {
    if (a.length !== b.length || a.length !== blended.length)
      throw new RangeError("the arrays to blend differ in length");
    blend(a, b, blended);
    return blended;
  };
}

/** `into` takes the result, and may be `a` or `b`. Making a new array costs more than the blend itself. */
export function blendBytes(a: Uint8Array, b: Uint8Array, alpha: number, into?: Uint8Array): Uint8Array {
  return blender(alpha)(a, b, into);
}
