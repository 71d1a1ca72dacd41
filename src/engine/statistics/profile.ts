import { scalarAt } from '../table/cells';
import { countMissing, getNumbers, isNumeric } from '../table/columns';
import type { Column, NumericData, Scalar } from '../table/types';
import { chooseBins, countInBins, findExtent } from './bins';
import { countFrequencies, type Frequency } from './frequencies';

const MAX_BINS = 24;
const MAX_LEVELS = 12;
const MAX_SLOT_NAMES = 24;
const MAX_VALUE_LENGTH = 300;

export type Distribution =
  | { kind: 'empty' }
  | { kind: 'histogram'; counts: number[]; min: Scalar; max: Scalar }
  | { kind: 'levels'; top: Frequency[]; distinct: number }
  | { kind: 'slots'; names: string[]; size: number };

/** What a column's header shows. */
export interface Profile {
  missing: number;
  distribution: Distribution;
}

function numericDistribution(data: NumericData): Distribution {
  const values = getNumbers(data);
  const extent = findExtent(values);
  if (!extent) return { kind: 'empty' };
  const [counts] = countInBins(values, chooseBins(extent, MAX_BINS, data.type !== 'number'));
  const [min, max] = [extent.min, extent.max].map((value) => scalarAt(data, values.indexOf(value)));
  return { kind: 'histogram', counts, min, max };
}

export function profileColumn(column: Column): Profile {
  if (column.type === 'vector') {
    const names = column.slots.slice(0, MAX_SLOT_NAMES).map((slot) => slot.name);
    const distribution = { kind: 'slots', names, size: column.slots.length } as const;
    return { missing: countMissing(column), distribution };
  }
  if (isNumeric(column)) {
    return { missing: countMissing(column), distribution: numericDistribution(column) };
  }
  const { top, distinct, missing } = countFrequencies(column, MAX_LEVELS);
  if (distinct === 0) return { missing, distribution: { kind: 'empty' } };
  const shown = top.map(({ value, count }) => ({ value: value.slice(0, MAX_VALUE_LENGTH), count }));
  return { missing, distribution: { kind: 'levels', top: shown, distinct } };
}
