// Blending bytes in fixed point, eight at a time. lib/algorithms/blend.ts chooses the factor and the bias.

export const FRACTION_BITS: i32 = 22;
export const BLOCK_BYTES: i32 = 16384;

/** Where the caller puts the two blocks. The result overwrites the top block. */
export const TOP: usize = memory.data(BLOCK_BYTES, 16);
export const UNDER: usize = memory.data(BLOCK_BYTES, 16);

function scaled(differences: v128, factor: v128, bias: v128): v128 {
  return i32x4.shr_s(i32x4.add(i32x4.mul(differences, factor), bias), FRACTION_BITS);
}

/** `top = under + ((top − under) × factor + bias >> FRACTION_BITS)`, for each byte. */
export function blend(length: usize, factor: i32, bias: i32): void {
  const factors = i32x4.splat(factor);
  const biases = i32x4.splat(bias);
  for (let at: usize = 0; at < length; at += 8) {
    const under = v128.load8x8_u(UNDER + at);
    const differences = i16x8.sub(v128.load8x8_u(TOP + at), under);
    const low = scaled(i32x4.extend_low_i16x8_s(differences), factors, biases);
    const high = scaled(i32x4.extend_high_i16x8_s(differences), factors, biases);
    const blended = i16x8.add(under, i16x8.narrow_i32x4_s(low, high));
    v128.store64_lane(TOP + at, i8x16.narrow_i16x8_u(blended, blended), 0);
  }
}
