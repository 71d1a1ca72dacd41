import { ChartNoAxesColumn } from 'lucide';
import { z } from 'zod';
import { fail, type Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { construct } from '../../codegen/python';
import { defineStep, type Fitted } from '../../kit/define-step';
import { param, withControl } from '../../kit/params';
import { fetchSettings } from '../../kit/spark-steps';
import { allocateShared } from '../../table/buffers';
import { getNumbers } from '../../table/columns';
import { findColumn } from '../../table/schema';
import type { NumericData } from '../../table/types';

/** JSON has no infinity, so an open end is null. */
type Edges = (number | null)[];

const MAX_BUCKETS = 10_000;

function parseBounds(splits: (number | string | null)[]): number[] {
  return splits.map((split, i) => {
    if (split === null) return i === 0 ? -Infinity : Infinity;
    const infinite = /^([+-]?)(inf|infinity|∞)$/i.exec(String(split).trim());
    return infinite ? Number(`${infinite[1]}Infinity`) : Number(split);
  });
}

/** Each cut is an observed value, as in MLlib's QuantileDiscretizer without approximation. */
function computeQuantileBounds(values: Float64Array, buckets: number): number[] {
  const sorted = values.filter(Number.isFinite).sort();
  if (sorted.length === 0) return [-Infinity, Infinity];
  const cuts = Array.from(
    { length: buckets - 1 },
    (_, i) => sorted[Math.ceil(((i + 1) * sorted.length) / buckets) - 1],
  );
  return [-Infinity, ...new Set(cuts), Infinity];
}

function nameBuckets(bounds: number[]): string[] {
  const shown = bounds.map((bound) => String(bound).replace('Infinity', '∞'));
  return shown.slice(1).map((upper, i) => {
    const isClosed = i === bounds.length - 2 && Number.isFinite(bounds[i + 1]);
    return `${Number.isFinite(bounds[i]) ? '[' : '('}${shown[i]}, ${upper}${isClosed ? ']' : ')'}`;
  });
}

function findBucket(value: number, bounds: number[]): number {
  let [low, high] = [0, bounds.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (value < bounds[middle]) high = middle;
    else low = middle;
  }
  return low;
}

function describeBuckets(
  column: string,
  bounds: number[],
  wanted: number,
  reporter: Reporter,
): Fitted<Edges> {
  if (bounds.length - 1 < wanted) {
    reporter.note(
      'fewer-buckets',
      `"${column}" has so many repeated values that it gives only ${pluralize(bounds.length - 1, 'bucket')}.`,
    );
  }
  const edges: Edges = bounds.map((bound) => (Number.isFinite(bound) ? bound : null));
  return {
    states: [edges],
    result: { splits: edges, levels: Object.fromEntries([[column, nameBuckets(bounds)]]) },
  };
}

export const bucketize = defineStep({
  type: 'bucketize',
  category: 'encode',
  title: 'Bucketize',
  help: 'Groups numbers into ranges (bins), in a new column NAME_index. A range includes its lower end.',
  icon: ChartNoAxesColumn,
  keywords: ['bin', 'bins', 'binning', 'discretize', 'discretise', 'quantile', 'cut'],
  params: {
    column: param.column({
      label: 'Column',
      help: 'The numbers to group.',
      types: ['numeric'],
    }),
    buckets: param
      .integer({
        label: 'Number of buckets',
        help: 'Cuts at quantiles, so the buckets hold about equally many rows. Set this or the boundaries.',
        min: 2,
        max: MAX_BUCKETS,
      })
      .optional(),
    splits: withControl(
      z
        .array(z.union([z.number(), z.string(), z.null()]))
        .min(3)
        .max(MAX_BUCKETS + 1),
      {
        label: 'Boundaries',
        help: 'In increasing order, including both outer ends, which may be -Infinity and Infinity.',
      },
      { kind: 'list', item: 'text' },
    ).optional(),
  },
  testParams: { buckets: 3 },
  summary: ({ column, buckets, splits }) =>
    `Cut ${column} into ${splits ? splits.length - 1 : (buckets ?? 'buckets')}`,
  learns: ({ buckets }) => buckets !== undefined,

  plan({ column, buckets, splits }, schema) {
    findColumn(schema, column, { param: 'column', types: ['numeric'] });
    if ((buckets === undefined) === (splits === undefined)) {
      fail('bad-parameter', 'Give either a number of buckets or their boundaries.', {
        param: 'buckets',
      });
    }
    const bounds = parseBounds(splits ?? []);
    if (!bounds.every((bound, i) => i === 0 || bound > bounds[i - 1])) {
      fail('bad-parameter', 'The boundaries must be strictly increasing numbers.', {
        param: 'splits',
      });
    }
    return [{ name: `${column}_index`, type: 'index', inputs: [column] }];
  },

  fit({ column, buckets = 2, splits }, table, _, context) {
    const bounds = splits
      ? parseBounds(splits)
      : computeQuantileBounds(getNumbers(findColumn(table, column) as NumericData), buckets);
    return describeBuckets(column, bounds, splits ? 0 : buckets, context);
  },

  apply(edges: Edges, [column]) {
    const bounds = parseBounds(edges);
    const [lowest, highest] = [bounds[0], bounds[bounds.length - 1]];
    const values = getNumbers(column as NumericData);
    const outside = values.filter((value) => value < lowest || value > highest);
    if (outside.length > 0) {
      fail(
        'out-of-range',
        `"${column.name}" has ${pluralize(outside.length, 'value')} outside ${lowest} to ${highest}, such as ${outside[0]}. ` +
          'Widen the boundaries; the ends may be -Infinity and Infinity.',
        { param: 'splits' },
      );
    }
    const codes = allocateShared(Int32Array, values.length);
    for (let row = 0; row < values.length; row++)
      codes[row] = Number.isNaN(values[row]) ? -1 : findBucket(values[row], bounds);
    return { type: 'index', codes, levels: nameBuckets(bounds) };
  },

  spark: {
    stage({ column, buckets, splits }) {
      const columns = { inputCol: column, outputCol: `${column}_index` };
      if (splits)
        return {
          transformer: construct('NamedBuckets', { ...columns, splits: parseBounds(splits) }),
        };
      return { estimator: construct('QuantileBuckets', { ...columns, numBuckets: buckets }) };
    },
    async report({ column, buckets = 0 }, context) {
      const { splits } = await fetchSettings<{ splits: (number | string)[] }>(
        context,
        'NamedBuckets',
      );
      return describeBuckets(column, parseBounds(splits), buckets, context);
    },
    savedStep: ({ name, inputs, state }) =>
      construct('NamedBuckets', {
        inputCol: inputs[0].name,
        outputCol: name,
        splits: parseBounds(state as Edges),
      }),
  },
});
