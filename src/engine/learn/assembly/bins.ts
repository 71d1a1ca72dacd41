/** Advances by `step` where the value lies above the edge just before that. */
function advance(bin: u32, step: u32, edges: usize, value: f64): u32 {
  return bin + step * u32(load<f64>(edges + (bin + step - 1) * 8) < value);
}

/**
 * Counts the edges below each value, by a binary search without branches. There are `2 * half`
 * edges, padded with infinity, and room for a multiple of four values and bins.
 */
export function findBins(
  values: usize,
  count: u32,
  edges: usize,
  half: u32,
  bins: usize,
  binBytes: u32,
): void {
  // Four searches at once hide the latency of each comparison.
  for (const end = values + count * 8; values < end; values += 32, bins += 4 * binBytes) {
    let a: u32 = 0;
    let b: u32 = 0;
    let c: u32 = 0;
    let d: u32 = 0;
    for (let step = half; step > 0; step >>= 1) {
      a = advance(a, step, edges, load<f64>(values));
      b = advance(b, step, edges, load<f64>(values, 8));
      c = advance(c, step, edges, load<f64>(values, 16));
      d = advance(d, step, edges, load<f64>(values, 24));
    }
    if (binBytes === 1) {
      store<u32>(bins, a | (b << 8) | (c << 16) | (d << 24));
    } else {
      store<u32>(bins, a | (b << 16));
      store<u32>(bins, c | (d << 16), 4);
    }
  }
}
