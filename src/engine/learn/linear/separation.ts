import type { Examples } from '../fitting';

const UNSEEN = -1;
const MIXED = -2;

/** A level of a one-hot column whose rows all have one class. */
export interface PureLevel {
  /** The slots of its column. */
  columnSlots: number[];
  code: number;
  /** -1 for a reference level. */
  slot: number;
}

export function findPureLevels({ design, targets, weights }: Examples): PureLevel[] {
  return design.groups.flatMap(({ codes, slotOfCode }) => {
    const classOfCode = new Int32Array(slotOfCode.length).fill(UNSEEN);
    for (let row = 0; row < codes.length; row++) {
      const known = classOfCode[codes[row]];
      if (known === MIXED || weights?.[row] === 0) continue;
      classOfCode[codes[row]] = known === UNSEEN || known === targets[row] ? targets[row] : MIXED;
    }
    // Levels without a slot are one level to the model.
    const references = new Set(
      classOfCode.filter((own, code) => slotOfCode[code] < 0 && own !== UNSEEN),
    );
    const columnSlots = [...slotOfCode].filter((slot) => slot >= 0);
    return [...slotOfCode].flatMap((slot, code) =>
      classOfCode[code] >= 0 && (slot >= 0 || references.size === 1)
        ? [{ columnSlots, code, slot }]
        : [],
    );
  });
}
