/**
 * Puts a random `share` of the first `count` rows in `drawn`, and all other rows below `allRows` in
 * `rest`. Returns how many were drawn.
 */
export function sampleRows(
  drawn: usize,
  rest: usize,
  count: u32,
  allRows: u32,
  share: f64,
  seed: u32,
): u32 {
  const limit = u64(share * 4294967296.0);
  let state = u64(seed);
  let taken: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    // Knuth's 64-bit linear congruential generator, whose high half is the draw.
    state = state * ((u64(0x5851f42d) << 32) | 0x4c957f2d) + 1;
    store<u32>(drawn + taken * 4, row);
    store<u32>(rest + (row - taken) * 4, row);
    taken += u32(state >> 32 < limit);
  }
  for (let row = count; row < allRows; row++) store<u32>(rest + (row - taken) * 4, row);
  return taken;
}

export function addToRows(rows: usize, count: u32, values: usize, term: f64): void {
  for (const end = rows + count * 4; rows < end; rows += 4) {
    const address = values + load<u32>(rows) * 8;
    store<f64>(address, load<f64>(address) + term);
  }
}
