import { LIMITS } from '../../shared/limits';
import { fail } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import { allocateShared } from './buffers';
import { getCodes, getColumnLength, getNumbers } from './columns';
import type { Design, LevelGroup, NumberFeature } from './design';
import type { IndexData, NumericData, Slot, SlotSource, VectorData } from './types';

export const UNSCALED = { center: 0, scale: 1, offset: 0 } as const;

function isUnscaled({ center, scale, offset }: Slot): boolean {
  return center === 0 && scale === 1 && offset === 0;
}

export function columnToVector(source: SlotSource): VectorData {
  const slots = [{ name: source.name, source: 0, ...UNSCALED }];
  return { type: 'vector', length: getColumnLength(source), slots, sources: [source] };
}

export function checkVectorWidth(width: number): void {
  if (width <= LIMITS.vectorSlots) return;
  fail(
    'too-many-slots',
    `The vector would have ${pluralize(width, 'slot')}, and the limit is ` +
      `${pluralize(LIMITS.vectorSlots, 'slot')}. Use fewer columns, or group their rare values.`,
  );
}

/** Slot names become keys of results, so a repeated one gets a number. */
export function concatVectors(length: number, parts: readonly VectorData[]): VectorData {
  checkVectorWidth(parts.reduce((width, part) => width + part.slots.length, 0));
  const vector: VectorData = { type: 'vector', length, slots: [], sources: [] };
  const taken = new Set<string>();
  for (const part of parts) {
    for (const slot of part.slots) {
      let name = slot.name;
      for (let copy = 2; taken.has(name); copy++) name = `${slot.name} (${copy})`;
      taken.add(name);
      vector.slots.push({ ...slot, name, source: slot.source + vector.sources.length });
    }
    vector.sources.push(...part.sources);
  }
  return vector;
}

/** The given slots, without the sources that only the others read. */
export function keepSlots(vector: VectorData, positions: readonly number[]): VectorData {
  const kept = positions.map((position) => vector.slots[position]);
  const used = [...new Set(kept.map((slot) => slot.source))];
  const moved = new Map(used.map((source, position) => [source, position]));
  return {
    type: 'vector',
    length: vector.length,
    slots: kept.map((slot) => ({ ...slot, source: moved.get(slot.source) ?? 0 })),
    sources: used.map((source) => vector.sources[source]),
  };
}

/** The slot whose value is `(value - center) * scale + offset`. */
export function rescaleSlot(
  slot: Slot,
  { center, scale, offset }: Pick<Slot, 'center' | 'scale' | 'offset'>,
): Slot {
  if (slot.scale === 0) return { ...slot, offset: (slot.offset - center) * scale + offset };
  // Subtracting before multiplying keeps the digits of a narrow column far from zero.
  const rawCenter = slot.center + (center - slot.offset) / slot.scale;
  return { ...slot, center: rawCenter, scale: slot.scale * scale, offset };
}

function readSlot(slot: Slot, source: NumericData | IndexData): Float64Array {
  const raw = getNumbers(source);
  if (isUnscaled(slot)) return raw;
  const { center, scale, offset } = slot;
  const isOwnBuffer = source.type !== 'index' && raw === source.values;
  const values = isOwnBuffer ? allocateShared(Float64Array, raw.length) : raw;
  for (let row = 0; row < raw.length; row++) values[row] = (raw[row] - center) * scale + offset;
  return values;
}

function buildNumberFeature(slot: Slot, position: number, source: SlotSource): NumberFeature {
  const values = readSlot(slot, source);
  if (source.type === 'index') {
    const categories = isUnscaled(slot) ? source.levels.length : undefined;
    return { slot: position, values, categories };
  }
  const { isGapFlag, isTargetEncoded } = source;
  const withGaps = source.withGaps && readSlot(slot, { ...source, values: source.withGaps });
  return { slot: position, values, withGaps, isGapFlag, isTargetEncoded };
}

/** The vector as numeric code reads it. Assembled vectors have no missing values. */
export function buildDesign({ length, slots, sources }: VectorData): Design {
  const numbers: NumberFeature[] = [];
  const groups = new Map<number, LevelGroup>();
  const on = new Float64Array(slots.length);
  const off = new Float64Array(slots.length);
  slots.forEach((slot, position) => {
    const source = sources[slot.source];
    if (slot.level === undefined || source.type !== 'index') {
      numbers.push(buildNumberFeature(slot, position, source));
      return;
    }
    const group = groups.get(slot.source) ?? {
      codes: getCodes(source),
      slotOfCode: new Int32Array(source.levels.length).fill(-1),
    };
    groups.set(slot.source, group);
    group.slotOfCode[slot.level] = position;
    on[position] = (1 - slot.center) * slot.scale + slot.offset;
    off[position] = (0 - slot.center) * slot.scale + slot.offset;
  });
  return { rows: length, width: slots.length, numbers, groups: [...groups.values()], on, off };
}

/** For each one-hot column, the levels that have no slot: the reference of its coefficients. */
export function findReferenceLevels({
  slots,
  sources,
}: VectorData): { column: string; levels: string[] }[] {
  return sources.flatMap((source, position) => {
    const own = new Set(slots.filter((slot) => slot.source === position).map((slot) => slot.level));
    if (source.type !== 'index' || own.has(undefined)) return [];
    const present = new Set(getCodes(source));
    const levels = source.levels.filter((_, code) => !own.has(code) && present.has(code));
    return levels.length > 0 ? [{ column: source.name, levels }] : [];
  });
}
