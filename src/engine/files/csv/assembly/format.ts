// Writes rows as text. A number gets the fewest digits that read back as the same double.
import { LINE_FEED } from './cells';
import { powerOfTen, powerOfTwo, repeatByte } from './powers';

/** Writes a very large or very small number here, and returns the end. */
declare function writeRareNumber(at: usize, value: f64, isInteger: bool): usize;

/** As in ../format-rows.ts. */
const INTEGER: u32 = 1;
const TEXT: u32 = 2;

const ZERO: u32 = 48;
const POINT: u32 = 46;
const MINUS: u32 = 45;
const QUOTE: u32 = 34;

/** The eight digits of a number, one in each byte, the first in the lowest. */
function spreadDigits(value: u32): u64 {
  const high = value / 10000;
  const fours = (<u64>high) | ((<u64>(value - high * 10000)) << 32);
  const hundreds = ((fours * 10486) >> 20) & (((<u64>0x7f) << 32) | 0x7f);
  const twos = ((fours - 100 * hundreds) << 16) + hundreds;
  const tens = ((twos * 103) >> 10) & (15 * (~(<u64>0) / 65535));
  return ((twos - 10 * tens) << 8) + tens;
}

/** The first 26 bits, so that products of such parts are exact. */
function takeHighPart(value: f64): f64 {
  const spread = value * 134217729;
  return spread - (spread - value);
}

/** The shortest digits of a number, padded to 17 with zeros. `exponent` is that of the first. */
function findDigits(value: f64, exponent: i32, powers: usize): u64 {
  const shortPower = powerOfTen(powers, 14 - exponent);
  const short = nearest(value * shortPower);
  if (short / shortPower === value) return 100 * <i64>short;
  // Dekker's product: `high` plus `low` is exactly the value times the power.
  const power = powerOfTen(powers, 16 - exponent);
  const high = value * power;
  const a = takeHighPart(value);
  const b = takeHighPart(power);
  const low = a * b - high + a * (power - b) + (value - a) * b + (value - a) * (power - b);
  const digits = <i64>high + <i64>nearest(low);
  const last = digits % 10;
  const rest = <f64>last + (low - nearest(low));
  const isUp = rest > 5 || (rest === 5 && (digits / 10) % 2 === 1);
  const halfGap = power * powerOfTwo(<i32>(reinterpret<u64>(value) >> 52) - 1023 - 53);
  const change = (isUp ? 10 : 0) - last;
  return abs(<f64>change - (low - nearest(low))) < halfGap ? digits + change : digits;
}

function writeNumber(at: usize, value: f64, isInteger: bool, powers: usize): usize {
  const size = abs(value);
  if (size >= 1e15 || (size < 1e-6 && size !== 0)) return writeRareNumber(at, value, isInteger);
  store<u8>(at, MINUS);
  at += <u32>(value < 0);
  const isWhole = size === trunc(size);
  if (isWhole && size < 10) {
    // The point keeps a column of whole values from coming back as integers.
    store<u32>(at, (ZERO + <i32>size) | (POINT << 8) | (ZERO << 16));
    return at + (isInteger ? 1 : 3);
  }
  let exponent = ((<i32>(reinterpret<u64>(size) >> 52) - 1023) * 1233) >> 12;
  exponent += <i32>(size >= powerOfTen(powers, exponent + 1));
  const digits = findDigits(size, exponent, powers);
  const nine = <u32>(digits / 100000000);
  const first = nine / 100000000;
  const middle = spreadDigits(nine - first * 100000000);
  const lastEight = <u32>(digits - <u64>nine * 100000000);
  const last = lastEight === 0 ? 0 : spreadDigits(lastEight);
  const count = last === 0 ? 9 - ((<i32>clz(middle)) >> 3) : 17 - ((<i32>clz(last)) >> 3);
  const zeros = repeatByte(ZERO);
  if (exponent < 0) {
    store<u64>(at, zeros);
    store<u8>(at, POINT, 1);
    at += 1 - exponent;
  }
  store<u8>(at, ZERO + first);
  store<u64>(at, middle | zeros, 1);
  store<u64>(at, last | zeros, 9);
  if (exponent < 0) return at + count;
  const point = at + exponent + 1;
  if (isInteger && isWhole) return point;
  v128.store(point, v128.load(point), 1);
  store<u8>(point, POINT);
  return at + 1 + max(count, exponent + 2);
}

/**
 * Returns the end of the text, and may write a little past it. `cells` holds a double for each cell,
 * by column. That of a text is its position in `bounds`, the addresses at which the texts start.
 */
export function formatRows(
  cells: usize,
  rows: u32,
  kinds: usize,
  width: u32,
  bounds: usize,
  delimiter: u32,
  powers: usize,
  at: usize,
): usize {
  for (let row: u32 = 0; row < rows; row++) {
    const rowStart = at;
    let cell = cells + 8 * row;
    for (let column: u32 = 0; column < width; column++, cell += 8 * rows) {
      const value = load<f64>(cell);
      const kind: u32 = load<u8>(kinds + column);
      if (!isNaN(value) && kind === TEXT) {
        const start = load<u32>(bounds + 4 * <i32>value);
        const length = load<u32>(bounds + 4 * <i32>value, 4) - start;
        for (let i: u32 = 0; i < length; i += 16) v128.store(at + i, v128.load(start + i));
        at += length;
      } else if (!isNaN(value)) {
        at = writeNumber(at, value, kind === INTEGER, powers);
      }
      store<u8>(at++, delimiter);
    }
    // Many programs skip an empty line.
    if (at === rowStart + 1) {
      store<u16>(rowStart, QUOTE * 257);
      at += 2;
    }
    store<u8>(at - 1, LINE_FEED);
  }
  return at;
}
