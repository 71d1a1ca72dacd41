import type { SlotOrigin } from './types';

/** A slot that holds one number per row. */
export interface NumberFeature extends SlotOrigin {
  slot: number;
  values: Float64Array;
  /** Set for an unscaled index column, whose values are category codes. */
  categories?: number;
}

/** Slots that share one categorical column: each row turns at most one of them on. */
export interface LevelGroup {
  codes: Int32Array;
  /** The slot that each code turns on, or -1. */
  slotOfCode: Int32Array;
}

/** A feature matrix that is never expanded. All its row-long buffers are shared memory. */
export interface Design {
  rows: number;
  width: number;
  numbers: NumberFeature[];
  groups: LevelGroup[];
  /** By slot, the value of a group's slot where it is on and off: 1 and 0 unless scaled. */
  on: Float64Array;
  off: Float64Array;
}

/** One slot as a dense array, for code that takes a feature at a time. Read-only. */
export function getSlotValues(design: Design, slot: number): Float64Array {
  const feature = design.numbers.find((candidate) => candidate.slot === slot);
  if (feature) return feature.values;
  const values = new Float64Array(design.rows).fill(design.off[slot]);
  for (const { codes, slotOfCode } of design.groups) {
    const code = slotOfCode.indexOf(slot);
    if (code < 0) continue;
    for (let row = 0; row < codes.length; row++) {
      if (codes[row] === code) values[row] = design.on[slot];
    }
  }
  return values;
}
