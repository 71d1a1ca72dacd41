// Turns the spans of one column into correctly rounded doubles.
import { cellEnd, cellStart, trimSpan } from './cells';
import { MAX_EXPONENT, powerBits, powerOfTen, powerOfTwo, repeatByte } from './powers';

const ZERO: u32 = 48;
const MINUS: u32 = 45;
const PLUS: u32 = 43;
const LOWER_E: u32 = 101;
const MAX_DIGITS = 19;
const MAX_EXACT: u64 = (<u64>1) << 53;

/** Whether a number had a decimal sign or an exponent. */
export let hasDecimals = false;

function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = <u64>(<u32>a);
  const bLow = <u64>(<u32>b);
  const middle = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  const other = aLow * (b >> 32) + <u64>(<u32>middle);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32);
}

/** `digits` times a power of ten, by Eisel and Lemire's method. NaN where 64 bits cannot decide. */
function scale(digits: u64, exponent: i32, powers: usize): f64 {
  if (digits === 0) return 0;
  if (digits < MAX_EXACT && abs(exponent) <= 22) {
    const power = powerOfTen(powers, abs(exponent));
    return exponent < 0 ? <f64>(<i64>digits) / power : <f64>(<i64>digits) * power;
  }
  if (abs(exponent) > MAX_EXPONENT) return NaN;
  const zeros = clz(digits);
  // The true product is less than two above this one.
  const product = multiplyHigh(digits << zeros, powerBits(powers, exponent));
  const dropped = 10 + (product >> 63);
  const half = (<u64>1) << (dropped - 1);
  const rest = product & (2 * half - 1);
  if (rest === half || rest === half - 1) return NaN;
  const rounded = (product >> dropped) + <u64>(rest > half);
  const binaryExponent = ((217706 * exponent) >> 16) + 1 + <i32>(dropped - zeros);
  return <f64>(<i64>rounded) * powerOfTwo(binaryExponent);
}

/** NaN for anything that is left to the caller, such as 007, 1,000 or a 64-bit integer. */
function parseLongNumber(at: usize, end: usize, point: u32, powers: usize): f64 {
  const isNegative = load<u8>(at) === MINUS;
  if (isNegative) at++;
  const first = at;
  let digits: u64 = 0;
  let significant = 0;
  let pointAt: usize = 0;
  for (; at < end; at++) {
    const digit = <u32>load<u8>(at) - ZERO;
    if (digit <= 9) {
      digits = digits * 10 + digit;
      significant += <i32>(digits !== 0);
    } else if (load<u8>(at) === point && pointAt === 0) {
      pointAt = at;
    } else {
      break;
    }
  }
  const wholeDigits = (pointAt === 0 ? at : pointAt) - first;
  let exponent = pointAt === 0 ? 0 : <i32>(pointAt + 1 - at);
  if (wholeDigits === 0 && exponent === 0) return NaN;
  if ((wholeDigits > 1 && load<u8>(first) === ZERO) || significant > MAX_DIGITS) return NaN;
  if (at === end && pointAt === 0) {
    return digits < MAX_EXACT ? <f64>(isNegative ? -(<i64>digits) : <i64>digits) : NaN;
  }
  if (wholeDigits > 15) return NaN;
  if (at < end) {
    if ((load<u8>(at++) | 32) !== LOWER_E) return NaN;
    const sign: u32 = load<u8>(at);
    if (sign === MINUS || sign === PLUS) at++;
    if (at >= end || end - at > 3) return NaN;
    let written = 0;
    for (; at < end; at++) {
      const digit = <u32>load<u8>(at) - ZERO;
      if (digit > 9) return NaN;
      written = written * 10 + digit;
    }
    exponent += sign === MINUS ? -written : written;
  }
  const value = scale(digits, exponent, powers);
  if (!isNaN(value)) hasDecimals = true;
  return isNegative ? -value : value;
}

/** `markers` are cells of up to seven bytes, each followed by its length. A zero ends them. */
function isMarker(start: usize, length: usize, markers: usize): bool {
  if (length > 7) return false;
  const cell = (load<u64>(start) & (((<u64>1) << (8 * <u64>length)) - 1)) | ((<u64>length) << 56);
  for (; load<u64>(markers) !== 0; markers += 8) if (load<u64>(markers) === cell) return true;
  return false;
}

/**
 * Replaces each span by its number. `point` is the decimal sign, or a line feed if there is none.
 * A cell that is left to the caller adds its row, start and end to `others`; returns their count.
 */
export function parseNumbers(
  spans: usize,
  rows: u32,
  point: u32,
  powers: usize,
  markers: usize,
  others: usize,
): u32 {
  const zeros = repeatByte(ZERO);
  const highBits = repeatByte(0x80);
  const points = repeatByte(point ^ ZERO);
  let pointsSeen: u64 = 0;
  let otherCount: u32 = 0;
  hasDecimals = false;
  for (let span = spans; span < spans + 8 * rows; span += 8) {
    const start = load<u32>(span);
    const end = load<u32>(span, 4);
    const lead = <u32>load<u8>(start);
    if (end - start === 1 && lead - ZERO <= 9) {
      store<f64>(span, <f64>(<i32>(lead - ZERO)));
      continue;
    }
    // Up to eight bytes are converted at once. Gaps come at random, so they must not cost a branch.
    const sign = <u32>(lead === MINUS);
    const length = end - start - sign;
    if (length <= 8) {
      const word = load<u64>(start + sign) ^ zeros;
      let digits = select<u64>(word << (64 - 8 * length), 0, length !== 0);
      const unlike = digits ^ points;
      const found = (unlike - repeatByte(1)) & ~unlike & highBits;
      const mark = found & -found;
      const through = (mark << 1) - <u64>(mark !== 0);
      digits = (digits & ~through) | ((digits << 8) & through);
      const hasLeadingZero = (<u32>((word & 0xf0ff) === 0)) & (<u32>(length > 1));
      const hasNoDigit = (<u32>(length === <u32>(mark !== 0))) & (<u32>(end !== start));
      const nonDigits = ((digits + repeatByte(0x76)) | digits) & highBits;
      if ((nonDigits | (<u64>(hasLeadingZero | hasNoDigit))) === 0) {
        pointsSeen |= mark;
        digits = ((digits * 2561) >> 8) & (~(<u64>0) / 257);
        digits = ((digits * 6553601) >> 16) & (~(<u64>0) / 65537);
        const whole = <i32>((digits * 42949672960001) >> 32);
        const value = <f64>whole / powerOfTen(powers, ((<i32>clz(mark)) >> 3) & 7);
        const negative = (<u64>(sign & (<u32>(((<u64>whole) | mark) !== 0)))) << 63;
        const missing = select<u64>(reinterpret<u64>(<f64>NaN), 0, length === 0);
        store<u64>(span, reinterpret<u64>(value) | negative | missing);
        continue;
      }
    }
    trimSpan(start, end);
    const isMissing = cellEnd === cellStart || isMarker(cellStart, cellEnd - cellStart, markers);
    const value = isMissing ? NaN : parseLongNumber(cellStart, cellEnd, point, powers);
    store<f64>(span, value);
    if (isMissing || !isNaN(value)) continue;
    const entry = others + 12 * otherCount++;
    store<u32>(entry, (span - spans) / 8);
    store<u32>(entry, cellStart, 4);
    store<u32>(entry, cellEnd, 8);
  }
  if (pointsSeen !== 0) hasDecimals = true;
  return otherCount;
}
