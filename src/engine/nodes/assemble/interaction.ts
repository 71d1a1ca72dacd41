import { allocateShared, checkTableBytes } from '../../table/buffers';
import { getSlotValues } from '../../table/design';
import type { IndexData, VectorData } from '../../table/types';
import {
  buildDesign,
  checkVectorWidth,
  columnToVector,
  concatVectors,
  UNSCALED,
} from '../../table/vector';

/** The categories of a plain one-hot vector that has a slot for every level. */
function findCategories({ slots, sources }: VectorData): IndexData | undefined {
  const [source] = sources;
  if (sources.length !== 1 || source.type !== 'index' || source.levels.length !== slots.length)
    return undefined;
  const isPlain = slots.every(
    ({ level, center, scale, offset }, i) =>
      level === i && center === 0 && scale === 1 && offset === 0,
  );
  return isPlain ? source : undefined;
}

/** Every product of a slot of `left` and one of `right`, the latter varying fastest. */
export function multiplyVectors(left: VectorData, right: VectorData): VectorData {
  const { length } = left;
  const width = right.slots.length;
  checkVectorWidth(left.slots.length * width);
  const names = left.slots.flatMap((a) => right.slots.map((b) => `${a.name}:${b.name}`));
  const [first, second] = [buildDesign(left), buildDesign(right)];

  if (names.length > 0 && findCategories(left) && findCategories(right)) {
    const codes = allocateShared(Int32Array, length);
    const [outer, inner] = [first.groups[0].codes, second.groups[0].codes];
    for (let row = 0; row < length; row++) codes[row] = outer[row] * width + inner[row];
    return {
      type: 'vector',
      length,
      slots: names.map((name, level) => ({ name, source: 0, level, ...UNSCALED })),
      sources: [
        {
          name: `${left.sources[0].name}:${right.sources[0].name}`,
          type: 'index',
          codes,
          levels: names,
        },
      ],
    };
  }

  checkTableBytes(names.length * length * Float64Array.BYTES_PER_ELEMENT, 'The interaction');
  const parts = names.map((name, slot) => {
    const [a, b] = [
      getSlotValues(first, Math.floor(slot / width)),
      getSlotValues(second, slot % width),
    ];
    const values = allocateShared(Float64Array, length);
    for (let row = 0; row < length; row++) values[row] = a[row] * b[row];
    return columnToVector({ name, type: 'number', values });
  });
  return concatVectors(length, parts);
}
