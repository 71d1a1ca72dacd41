// Cuts text into blocks of rows, and rows into spans. A span is the start and the end of a cell, as
// two 32-bit addresses. Spans are stored by column, `stride` bytes apart.
import {
  cellEnd,
  cellStart,
  delimiter,
  fault,
  findByte,
  hasOneByteDelimiter,
  isQuoted,
  isRowEnd,
  LINE_FEED,
  lines,
  OPEN_QUOTE,
  quote,
  QUOTED,
  readCell,
  setLines,
  tidyCell,
  trimSpan,
} from './cells';

const RETURN: u32 = 13;

export let rowCount: u32 = 0;
export let faultCount: u32 = 0;

/** Makes each line end one line feed, in place, and returns the new end. Final returns are kept. */
export function normalizeLineEnds(at: usize, end: usize): usize {
  const returns = i8x16.splat(<i8>RETURN);
  let target = at;
  while (at < end) {
    const bytes = v128.load(at);
    if (at + 16 <= end && !v128.any_true(i8x16.eq(bytes, returns))) {
      if (target !== at) v128.store(target, bytes);
      at += 16;
      target += 16;
      continue;
    }
    while (at < end && load<u8>(at) !== RETURN) store<u8>(target++, load<u8>(at++));
    if (at === end) break;
    const next = at + (at + 1 < end && load<u8>(at, 1) === RETURN ? 2 : 1);
    store<u8>(target++, next < end ? LINE_FEED : RETURN);
    at = next < end && load<u8>(next) === LINE_FEED ? next + 1 : at + 1;
  }
  return target;
}

/**
 * Returns the end of the block that starts here, and sets `rowCount` and `lines`. It stops before a
 * row that is too long, or that goes on past the limit.
 */
export function cutBlock(
  at: usize,
  limit: usize,
  isLast: bool,
  maxBytes: u32,
  maxRows: u32,
  maxRowBytes: u32,
): usize {
  const stop = min(limit, at + maxBytes);
  let passed: u32 = 0;
  for (rowCount = 0; at < stop && rowCount < maxRows; rowCount++) {
    let next = findByte(at, quote, quote) + 1;
    setLines(1);
    if (load<u8>(next - 1) !== LINE_FEED) {
      setLines(0);
      next = readCell(at, limit);
      while (!isRowEnd) next = readCell(next, limit);
      if (fault === OPEN_QUOTE && !isLast) break;
    }
    if (next - at > maxRowBytes) break;
    passed += lines;
    at = next;
  }
  setLines(passed);
  return at;
}

/** Splits a row without quotes, 64 bytes at a time. Returns its end, or 0 if it is not such a row. */
function splitPlainRow(at: usize, width: u32, span: usize, stride: u32): usize {
  const delimiters = i8x16.splat(<i8>delimiter);
  const quotes = i8x16.splat(<i8>quote);
  const lineFeeds = i8x16.splat(<i8>LINE_FEED);
  let start = at;
  let stops: u64 = 0;
  for (; stops === 0; at += 64) {
    let ends: u64 = 0;
    for (let part: u32 = 0; part < 64; part += 16) {
      const bytes = v128.load(at + part);
      const stopping = v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, lineFeeds));
      ends |= (<u64>i8x16.bitmask(i8x16.eq(bytes, delimiters))) << part;
      stops |= (<u64>i8x16.bitmask(stopping)) << part;
    }
    const firstStop = stops & -stops;
    ends = (ends & (firstStop - 1)) | firstStop;
    const count = <u32>popcnt(ends);
    if (count > width) return 0;
    width -= count;
    for (; ends !== 0; ends &= ends - 1, span += stride) {
      const end = at + <u32>ctz(ends);
      store<u64>(span, (<u64>start) | ((<u64>end) << 32));
      start = end + 1;
    }
  }
  return width === 0 && load<u8>(start - 1) === LINE_FEED ? start : 0;
}

/**
 * Sets `rowCount` and `faultCount`. A malformed row is left out, and adds three numbers to `faults`:
 * its line in the block, its cells (0 for a broken quote) and its cells up to the last with a value.
 */
export function splitRows(
  at: usize,
  limit: usize,
  width: u32,
  spans: usize,
  stride: u32,
  faults: usize,
): void {
  const mayBePlain = hasOneByteDelimiter();
  rowCount = faultCount = 0;
  setLines(0);
  while (at < limit && (rowCount + faultCount) * 8 < stride) {
    const line = lines;
    const first = spans + 8 * rowCount;
    const end = mayBePlain ? splitPlainRow(at, width, first, stride) : 0;
    if (end !== 0) {
      at = end;
      rowCount++;
      setLines(line + 1);
      continue;
    }
    let cells: u32 = 0;
    let filled: u32 = 0;
    do {
      at = readCell(at, limit);
      tidyCell();
      if (cells < width) {
        store<u32>(first + cells * stride, cellStart);
        store<u32>(first + cells * stride, isQuoted ? cellEnd | QUOTED : cellEnd, 4);
      }
      cells++;
      if (cellEnd > cellStart) filled = cells;
    } while (!isRowEnd);
    if (!fault && cells >= width && filled <= width) {
      rowCount++;
    } else if (fault || filled > 0) {
      const entry = faults + 12 * faultCount++;
      store<u32>(entry, line);
      store<u32>(entry, fault ? 0 : cells, 4);
      store<u32>(entry, filled, 8);
    }
  }
}

/** A row whose only quotes are a first "" was written on purpose, so it does not count as blank. */
export function isBlankRow(first: usize, width: u32, stride: u32): bool {
  let quotedCells = 0;
  for (let span = first; span < first + width * stride; span += stride) {
    trimSpan(load<u32>(span), load<u32>(span, 4));
    if (cellEnd > cellStart) return false;
    if (load<u32>(span, 4) & QUOTED) quotedCells++;
  }
  return quotedCells !== 1 || (load<u32>(first, 4) & QUOTED) === 0;
}
