// Finds the distinct texts among the spans of one column.
import { cellEnd, cellStart, QUOTED, trimSpan } from './cells';

/** The next eight bytes, or as many as are left. */
function loadWord(at: usize, left: u32): u64 {
  return load<u64>(at) << (64 - 8 * min<u32>(left, 8));
}

function isSame(a: usize, b: usize, length: u32): bool {
  for (let at: u32 = 0; at < length; at += 8) {
    if (loadWord(a + at, length - at) !== loadWord(b + at, length - at)) return false;
  }
  return true;
}

/**
 * Writes each row's code, or -1, and returns the number of new texts. Text `code` is copied to
 * between the addresses `bounds[code]` and `bounds[code + 1]`, of which the caller sets the first.
 */
export function internTexts(
  spans: usize,
  rows: u32,
  codes: usize,
  bounds: usize,
  slots: usize,
  slotCount: u32,
): u32 {
  const multiplier = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
  let count: u32 = 0;
  memory.fill(slots, 0, 4 * slotCount);
  for (let row: u32 = 0; row < rows; row++) {
    let start: usize = load<u32>(spans + 8 * row);
    let end: usize = load<u32>(spans + 8 * row, 4);
    // As signed bytes, those beyond ASCII count as possible spaces too.
    if (
      start !== end &&
      ((end & QUOTED) !== 0 || load<i8>(start) <= 32 || load<i8>(end - 1) <= 32)
    ) {
      trimSpan(start, end);
      start = cellStart;
      end = cellEnd;
    }
    const length = <u32>(end - start);
    let code = -1;
    let hash = <u64>length;
    for (let at: u32 = 0; at < length; at += 8) {
      hash = (hash ^ loadWord(start + at, length - at)) * multiplier;
      hash = (hash ^ (hash >> 32)) * multiplier;
    }
    for (let slot = <u32>(hash >> 40); length > 0; slot++) {
      const entry = slots + 4 * (slot & (slotCount - 1));
      code = load<i32>(entry) - 1;
      if (code < 0) {
        code = count++;
        store<i32>(entry, count);
        const target = load<u32>(bounds + 4 * code);
        memory.copy(target, start, length);
        store<u32>(bounds + 4 * count, target + length);
        break;
      }
      const known = load<u32>(bounds + 4 * code);
      if (load<u32>(bounds + 4 * code, 4) - known === length && isSame(known, start, length)) break;
    }
    store<i32>(codes + 4 * row, code);
  }
  return count;
}
