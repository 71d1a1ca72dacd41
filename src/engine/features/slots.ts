import type { Reporter } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import { allocateShared } from '../table/buffers';
import { getLineage } from '../table/lineage';
import { lookUpColumn } from '../table/schema';
import type { Field, IndexData, Schema, SlotOrigin, VectorData } from '../table/types';
import { columnToVector, UNSCALED } from '../table/vector';

/** How the gaps of a number are filled. It is saved in model files. */
export interface GapFill {
  value: number;
  /** Training had gaps, so a second slot marks them. */
  flag: boolean;
}

/** Names a step's new column after its input, without replacing another column. */
export function nameOutput(schema: Schema, column: string, suffix: string): string {
  let name = `${column}_${suffix}`;
  for (let copy = 2; lookUpColumn(schema, name); copy++) name = `${column}_${suffix}${copy}`;
  return name;
}

/** A vector of one slot, which was made from the column `from`. */
export function buildNumberSlot(
  name: string,
  from: Field,
  values: Float64Array,
  origin: SlotOrigin = {},
): VectorData {
  return columnToVector({ name, type: 'number', values, lineage: getLineage(from), ...origin });
}

/** A 0/1 slot for each level but the first, which is the reference. */
export function buildLevelSlots(name: string, from: Field, index: IndexData): VectorData {
  return {
    type: 'vector',
    length: index.codes.length,
    slots: index.levels
      .map((value, level) => ({ name: `${name}=${value}`, source: 0, level, ...UNSCALED }))
      .slice(1),
    sources: [{ ...index, name, lineage: getLineage(from) }],
  };
}

export function countGaps(values: Float64Array): number {
  let gaps = 0;
  for (let row = 0; row < values.length; row++) gaps += Number(!Number.isFinite(values[row]));
  return gaps;
}

export function mapNumbers(values: Float64Array, change: (value: number) => number): Float64Array {
  const changed = allocateShared(Float64Array, values.length);
  for (let row = 0; row < values.length; row++) changed[row] = change(values[row]);
  return changed;
}

/** The slots of a number whose missing and infinite values are filled. Trees still see the gaps. */
export function buildFilledSlots(
  name: string,
  from: Field,
  raw: Float64Array,
  fill: GapFill,
): VectorData[] {
  const fillWith = (filler: number): Float64Array =>
    mapNumbers(raw, (value) => (Number.isFinite(value) ? value : filler));
  const number =
    countGaps(raw) === 0
      ? buildNumberSlot(name, from, raw)
      : // A tree that met no gap in training has no direction for one.
        buildNumberSlot(
          name,
          from,
          fillWith(fill.value),
          fill.flag ? { withGaps: fillWith(NaN) } : {},
        );
  if (!fill.flag) return [number];
  const flags = mapNumbers(raw, (value) => Number(!Number.isFinite(value)));
  return [number, buildNumberSlot(`${name} is missing`, from, flags, { isGapFlag: true })];
}

/** For gaps in a column that had none in training. */
export function noteNewGaps(name: string, values: Float64Array, reporter: Reporter): void {
  const gaps = countGaps(values);
  if (gaps === 0) return;
  reporter.note(
    'filled-values',
    `"${name}" has ${pluralize(gaps, 'missing value')}, and training had none. The median of the training rows is used.`,
  );
}
