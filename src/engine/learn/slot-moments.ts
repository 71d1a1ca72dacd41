import type { Design } from '../table/design';

export interface Moments {
  mean: number;
  /** The sample standard deviation; exactly 0 for a constant. */
  std: number;
  min: number;
  max: number;
}

/** Two passes, as one would lose a narrow spread around a large mean. */
export function momentsOf(values: Float64Array): Moments {
  const count = values.length;
  let [sum, min, max] = [0, Infinity, -Infinity];
  for (let row = 0; row < count; row++) {
    sum += values[row];
    if (values[row] < min) min = values[row];
    if (values[row] > max) max = values[row];
  }
  if (count === 0) return { mean: 0, std: 0, min: 0, max: 0 };
  if (min === max) return { mean: min, std: 0, min, max };
  const rough = sum / count;
  let [drift, squares] = [0, 0];
  for (let row = 0; row < count; row++) {
    const share = (values[row] - rough) / (max - min);
    drift += share;
    squares += share * share;
  }
  const variance = (squares - (drift * drift) / count) / (count - 1);
  return {
    mean: rough + (drift / count) * (max - min),
    std: Math.sqrt(variance) * (max - min),
    min,
    max,
  };
}

function twoValuedMoments(on: number, off: number, countOn: number, rows: number): Moments {
  const only = countOn === 0 ? off : on;
  if (countOn === 0 || countOn === rows) return { mean: only, std: 0, min: only, max: only };
  const share = countOn / rows;
  return {
    mean: off + (on - off) * share,
    std: Math.abs(on - off) * Math.sqrt((share * (1 - share) * rows) / (rows - 1)),
    min: Math.min(on, off),
    max: Math.max(on, off),
  };
}

/** The unweighted moments of each slot. */
export function slotMoments({ rows, width, numbers, groups, on, off }: Design): Moments[] {
  const moments = new Array<Moments>(width);
  for (const { slot, values } of numbers) moments[slot] = momentsOf(values);
  for (const { codes, slotOfCode } of groups) {
    const counts = new Uint32Array(slotOfCode.length);
    for (let row = 0; row < rows; row++) counts[codes[row]]++;
    slotOfCode.forEach((slot, code) => {
      if (slot >= 0) moments[slot] = twoValuedMoments(on[slot], off[slot], counts[code], rows);
    });
  }
  return moments;
}
