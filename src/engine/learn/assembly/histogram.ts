// A histogram holds a pair of doubles for each bin; ../trees/binned.ts describes the layout.

const BATCH: u32 = 8;
const TOTAL_BIN: u32 = 8;
const FETCHED_ROWS: u32 = 64;

/** `shift` is 0 for a column of bytes and 1 for one of 16-bit bins. */
function binAt(bins: usize, shift: u32, row: u32): u32 {
  return u32(load<u16>(bins + (row << shift))) & (0xffff >> (8 - shift * 8));
}

function listEntriesAs<Entry>(
  columns: usize,
  columnCount: u32,
  start: u32,
  end: u32,
  starts: usize,
  entries: usize,
): void {
  let next = load<u32>(starts + start * 4);
  for (let row = start; row < end; row++) {
    for (let column = columns; column < columns + columnCount * 16; column += 16) {
      const bin = binAt(load<u32>(column), load<u32>(column, 4), row);
      // Writing always and advancing sometimes avoids a branch that cannot be predicted.
      store<Entry>(entries + next * sizeof<Entry>(), load<u32>(column, 8) + bin);
      next += u32(bin !== load<u32>(column, 12));
    }
    for (; next % BATCH !== 0; next++) store<Entry>(entries + next * sizeof<Entry>(), next % BATCH);
    store<u32>(starts + row * 4, next, 4);
  }
}

/** A column is four numbers: the address of its bins, their shift, its first bin and its mode. */
export function listEntries(
  columns: usize,
  columnCount: u32,
  start: u32,
  end: u32,
  starts: usize,
  entries: usize,
  entryBytes: u32,
): void {
  if (entryBytes === 2) listEntriesAs<u16>(columns, columnCount, start, end, starts, entries);
  else listEntriesAs<u32>(columns, columnCount, start, end, starts, entries);
}

function addToBin(histogram: usize, bin: u32, pair: v128): void {
  const address = histogram + (bin << 4);
  v128.store(address, f64x2.add(v128.load(address), pair));
}

/**
 * WebAssembly cannot prefetch, and waiting for each scattered row in turn takes five times as long
 * as adding it. This touches the memory of many rows at once, so that the waits overlap.
 */
function fetchRows<Entry>(
  rows: usize,
  last: usize,
  starts: usize,
  entries: usize,
  pairs: usize,
): u32 {
  let seen: u32 = 0;
  for (; rows < last; rows += 4) {
    const row = load<u32>(rows);
    const first = entries + load<u32>(starts + row * 4) * sizeof<Entry>();
    const end = entries + load<u32>(starts + row * 4, 4) * sizeof<Entry>();
    seen |= load<u8>(pairs + (row << 4)) | load<u8>(first) | load<u8>(end);
    seen |= load<u8>(first + (end - first) / 2);
  }
  return seen;
}

function addRowsAs<Entry>(
  rows: usize,
  count: u32,
  starts: usize,
  entries: usize,
  pairs: usize,
  planes: usize,
  planeBytes: u32,
  histogram: usize,
): void {
  const last = rows + count * 4;
  for (let fetched = rows; rows < last; rows += 4) {
    if (rows === fetched) {
      fetched = min(last, rows + FETCHED_ROWS * 4);
      // Kept in a padding bin, so that the compiler does not drop the reads.
      store<u8>(histogram, fetchRows<Entry>(rows, fetched, starts, entries, pairs));
    }
    const row = load<u32>(rows);
    const pair = v128.load(pairs + (row << 4));
    const plane = planeBytes ? histogram + u32(load<u8>(planes + row)) * planeBytes : histogram;
    const end = entries + load<u32>(starts + row * 4, 4) * sizeof<Entry>();
    let entry = entries + load<u32>(starts + row * 4) * sizeof<Entry>();
    addToBin(plane, TOTAL_BIN, pair);
    for (; entry < end; entry += BATCH * sizeof<Entry>()) {
      addToBin(plane, u32(load<Entry>(entry)), pair);
      addToBin(plane, u32(load<Entry>(entry, sizeof<Entry>())), pair);
      addToBin(plane, u32(load<Entry>(entry, 2 * sizeof<Entry>())), pair);
      addToBin(plane, u32(load<Entry>(entry, 3 * sizeof<Entry>())), pair);
      addToBin(plane, u32(load<Entry>(entry, 4 * sizeof<Entry>())), pair);
      addToBin(plane, u32(load<Entry>(entry, 5 * sizeof<Entry>())), pair);
      addToBin(plane, u32(load<Entry>(entry, 6 * sizeof<Entry>())), pair);
      addToBin(plane, u32(load<Entry>(entry, 7 * sizeof<Entry>())), pair);
    }
  }
}

/** Adds each row's pair to its bins: in its own plane, or in the first if `planeBytes` is 0. */
export function addRows(
  rows: usize,
  count: u32,
  starts: usize,
  entries: usize,
  entryBytes: u32,
  pairs: usize,
  planes: usize,
  planeBytes: u32,
  histogram: usize,
): void {
  if (entryBytes === 2) {
    addRowsAs<u16>(rows, count, starts, entries, pairs, planes, planeBytes, histogram);
  } else {
    addRowsAs<u32>(rows, count, starts, entries, pairs, planes, planeBytes, histogram);
  }
}

export function addPairs(target: usize, source: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(target + at, f64x2.add(v128.load(target + at), v128.load(source + at)));
  }
}

export function subtractPairs(target: usize, source: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(target + at, f64x2.sub(v128.load(target + at), v128.load(source + at)));
  }
}

/** Moves the rows whose bin is marked in `goesLeft` to the front, in order, and counts them. */
export function partitionRows(
  rows: usize,
  count: u32,
  bins: usize,
  shift: u32,
  goesLeft: usize,
  spare: usize,
): u32 {
  let left = rows;
  let right = spare;
  for (let at = rows; at < rows + count * 4; at += 4) {
    const row = load<u32>(at);
    const step = u32(load<u8>(goesLeft + binAt(bins, shift, row))) * 4;
    store<u32>(left, row);
    store<u32>(right, row);
    left += step;
    right += 4 - step;
  }
  // memory.copy on shared memory moves a byte at a time.
  for (let at: usize = 0; at < right - spare; at += 4) store<u32>(left + at, load<u32>(spare + at));
  return u32(left - rows) / 4;
}
