import { fail } from '../../../shared/problems';
import { getSlotValues, type Design } from '../../table/design';

/** What a tree can ask about: a number or a category. Part of the model format. */
export type Input =
  /** With `hasGaps`, the trees see which values were missing, and not what filled them. */
  | { kind: 'number'; slot: number; hasGaps?: boolean }
  /** A slot that holds a category's code, from 0 up to `count`. */
  | { kind: 'index'; slot: number; count: number }
  /**
   * The one-hot slots of one column, with the value of each where it is on and off. The category is the
   * position of the slot that is on, or the number of slots where none is.
   */
  | { kind: 'one-hot'; slots: number[]; on: number[]; off: number[] };

export function listInputs({ numbers, groups, on, off }: Design): Input[] {
  // Trees see the gaps themselves.
  const inputs = numbers
    .filter(({ isGapFlag }) => !isGapFlag)
    .map(({ slot, categories, withGaps }): Input => {
      if (categories !== undefined) return { kind: 'index', slot, count: categories };
      return { kind: 'number', slot, ...(withGaps?.includes(NaN) && { hasGaps: true }) };
    });
  for (const { slotOfCode } of groups) {
    const slots = [...slotOfCode].filter((slot) => slot >= 0 && on[slot] !== off[slot]);
    const pick = (values: Float64Array): number[] => slots.map((slot) => values[slot]);
    if (slots.length > 0) inputs.push({ kind: 'one-hot', slots, on: pick(on), off: pick(off) });
  }
  return inputs;
}

/** The last category stands for every value that has none of its own. */
export function countCategories(input: Exclude<Input, { kind: 'number' }>): number {
  return (input.kind === 'index' ? input.count : input.slots.length) + 1;
}

/** Each row's number, with NaN for a gap, or its category. Read-only. */
export function readInput(design: Design, input: Input): Float64Array {
  if (input.kind === 'one-hot') {
    const { slots } = input;
    const { codes, slotOfCode } =
      design.groups.find((group) => group.slotOfCode.includes(slots[0])) ??
      fail('bad-model', 'The trees of this model do not fit its features. Train it again.');
    const positions = new Map(slots.map((slot, position) => [slot, position]));
    const byCode = slotOfCode.map((slot) => positions.get(slot) ?? slots.length);
    const categories = new Float64Array(codes.length);
    for (let row = 0; row < codes.length; row++)
      categories[row] = codes[row] < 0 ? slots.length : byCode[codes[row]];
    return categories;
  }
  const values = getSlotValues(design, input.slot);
  if (input.kind === 'index')
    return values.map((code) => (code >= 0 && code < input.count ? code : input.count));
  if (!input.hasGaps) return values;
  return design.numbers.find(({ slot }) => slot === input.slot)?.withGaps ?? values;
}
