// Where one cell starts and ends. Everything that the reader knows about quotes is here.

export const LINE_FEED: u32 = 10;
const TAB: u32 = 9;
const SPACE: u32 = 32;

/** Set in the end of a span whose cell was quoted, and so keeps its padding. */
export const QUOTED: u32 = 0x80000000;
/** Values of `fault`. The text ends within the quotes, or they close lines later, inside a cell. */
export const OPEN_QUOTE: u32 = 1;
const STRAY_QUOTE: u32 = 2;

/** Up to four bytes. */
export let delimiter: u32 = 0;
let delimiterBytes: u32 = 1;
/** A line feed where cells are never quoted. */
export let quote: u32 = 0;
let escape: u32 = 0;

// What `readCell` found.
export let cellStart: usize = 0;
export let cellEnd: usize = 0;
export let isQuoted = false;
export let isRowEnd = false;
export let fault: u32 = 0;
let hasEscapes = false;
/** Counts the line ends that have been passed. */
export let lines: u32 = 0;

export function setLines(count: u32): void {
  lines = count;
}

export function setDialect(bytes: u32, length: u32, quoteByte: u32, escapeByte: u32): void {
  delimiter = bytes;
  delimiterBytes = length;
  quote = quoteByte;
  escape = escapeByte;
}

export function hasOneByteDelimiter(): bool {
  return delimiterBytes === 1 && delimiter !== SPACE;
}

/** The next line feed, or one of these two bytes. */
export function findByte(at: usize, first: u32, second: u32): usize {
  const firsts = i8x16.splat(<i8>first);
  const seconds = i8x16.splat(<i8>second);
  const ends = i8x16.splat(<i8>LINE_FEED);
  let found = 0;
  for (at -= 16; found === 0;) {
    const bytes = v128.load((at += 16));
    const either = v128.or(i8x16.eq(bytes, firsts), i8x16.eq(bytes, seconds));
    found = i8x16.bitmask(v128.or(either, i8x16.eq(bytes, ends)));
  }
  return at + ctz(found);
}

function isDelimiter(at: usize): bool {
  return (load<u32>(at) ^ delimiter) << (32 - 8 * delimiterBytes) === 0;
}

function isAsciiSpace(byte: u32): bool {
  return byte <= SPACE && (byte === SPACE || byte === TAB || byte === 11 || byte === 12);
}

function skipPadding(at: usize): usize {
  while (isAsciiSpace(load<u8>(at)) && (delimiter === SPACE || !isDelimiter(at))) at++;
  return at;
}

/** The length of the space that starts here, such as a no-break space, or 0. */
function measureSpace(at: usize): u32 {
  const byte: u32 = load<u8>(at);
  if (byte < 0xc2) return <u32>isAsciiSpace(byte);
  if (load<u16>(at) === 0xa0c2) return 2;
  const code = bswap(load<u32>(at)) >> 8;
  const isSpace =
    code - 0xe28080 <= 10 || code === 0xe280af || code === 0xe38080 || code === 0xefbbbf;
  return isSpace ? 3 : 0;
}

/** Sets `cellStart` and `cellEnd` to a span, without its padding unless it was quoted. */
export function trimSpan(start: usize, end: usize): void {
  if (end & QUOTED) {
    end &= ~QUOTED;
  } else {
    while (start < end && measureSpace(start) > 0) start += measureSpace(start);
    while (start < end) {
      let last = end - 1;
      while (last > start && (load<u8>(last) & 0xc0) === 0x80) last--;
      if (measureSpace(last) === 0) break;
      end = last;
    }
  }
  cellStart = start;
  cellEnd = end;
}

function passSeparator(at: usize): usize {
  if (delimiter === SPACE) at = skipPadding(at);
  isRowEnd = load<u8>(at) === LINE_FEED;
  if (!isRowEnd) return delimiter === SPACE ? at : at + delimiterBytes;
  lines++;
  return at + 1;
}

/** A row with a broken quote ends with its line, so that the rows below it can still be read. */
function abandonRow(opening: usize, kind: u32): usize {
  fault = kind;
  cellEnd = cellStart;
  return passSeparator(findByte(opening, LINE_FEED, LINE_FEED));
}

/** Reads the cell that starts here, and returns where the next one starts. */
export function readCell(at: usize, limit: usize): usize {
  at = cellStart = skipPadding(at);
  isQuoted = hasEscapes = false;
  fault = 0;
  if (load<u8>(at) === quote && quote !== LINE_FEED) {
    let breaks: u32 = 0;
    for (at++; ; at++) {
      if (at >= limit) return abandonRow(cellStart, OPEN_QUOTE);
      at = findByte(at, quote, escape);
      const byte: u32 = load<u8>(at);
      const next: u32 = load<u8>(at, 1);
      if (byte === LINE_FEED) {
        breaks++;
      } else if (byte === escape && (next === quote || next === escape)) {
        hasEscapes = true;
        at++;
      } else if (byte === quote) {
        break;
      }
    }
    const after = skipPadding(at + 1);
    const isSpaced = delimiter === SPACE && after > at + 1;
    if (load<u8>(after) === LINE_FEED || isDelimiter(after) || isSpaced) {
      cellStart++;
      cellEnd = at;
      isQuoted = true;
      lines += breaks;
      return passSeparator(after);
    }
    if (breaks > 0) return abandonRow(cellStart, STRAY_QUOTE);
    // The quotes of a cell such as "Big" Joe are part of its text.
  }
  const first = delimiter & 0xff;
  at = findByte(at, first, delimiter === SPACE ? TAB : first);
  if (delimiterBytes > 1) {
    while (load<u8>(at) !== LINE_FEED && !isDelimiter(at)) at = findByte(at + 1, first, first);
  }
  cellEnd = at;
  return passSeparator(at);
}

/** Trims the cell that was just read, or removes its escapes, which changes the text in place. */
export function tidyCell(): void {
  if (!isQuoted) return trimSpan(cellStart, cellEnd);
  if (!hasEscapes) return;
  let target = cellStart;
  for (let at = cellStart; at < cellEnd; at++) {
    const next: u32 = load<u8>(at, 1);
    if (load<u8>(at) === escape && (next === quote || next === escape)) at++;
    store<u8>(target++, load<u8>(at));
  }
  cellEnd = target;
}
