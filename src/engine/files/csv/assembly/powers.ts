// Reads the tables that ../wasm.ts fills in.

/** Beyond this power of ten a double may be subnormal or infinite. */
export const MAX_EXPONENT: i32 = 280;
const DOUBLES_FROM: i32 = -8;
const DOUBLE_COUNT: i32 = 32;

/** From 1e-8 to 1e23. Those from 1 to 1e22 are exact. */
export function powerOfTen(powers: usize, exponent: i32): f64 {
  return load<f64>(powers + 8 * (exponent - DOUBLES_FROM));
}

/** The first 64 bits of a power of ten, rounded down. */
export function powerBits(powers: usize, exponent: i32): u64 {
  return load<u64>(powers + 8 * (DOUBLE_COUNT + MAX_EXPONENT + exponent));
}

/** The same byte, eight times. */
export function repeatByte(byte: u32): u64 {
  return <u64>byte * (~(<u64>0) / 255);
}

export function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>((<u64>(exponent + 1023)) << 52);
}
