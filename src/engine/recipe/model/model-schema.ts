import { z } from 'zod';
import type { Json } from '../../../shared/json';
import { hashValue } from '../../table/hash';

const valueType = z.enum(['integer', 'number', 'boolean', 'date', 'timestamp', 'text']);
const scalarType = z.enum([...valueType.options, 'index']);
const position = z.number().int().min(0);
const json = z.custom<Json>((value) => value !== undefined);
const texts = z.array(z.string());

const profile = z.object({
  rows: position,
  missing: position,
  range: z.tuple([z.number(), z.number(), z.number(), z.number()]).optional(),
  values: texts.optional(),
  singles: position.optional(),
});

const reading = z.object({
  type: valueType,
  isTypeSet: z.boolean().optional(),
  decimal: z.enum(['.', ',']).optional(),
  dateFormat: z.string().optional(),
  isAmbiguous: z.boolean().optional(),
  missing: texts.optional(),
  header: z.boolean().optional(),
});

const field = {
  name: z.string(),
  type: z.union([scalarType, z.literal('vector')]),
  parts: texts.optional(),
  profile: profile.optional(),
};

const storedColumn = z.discriminatedUnion('kind', [
  z.object({
    ...field,
    kind: z.literal('loaded'),
    source: z.string().optional(),
    side: position.optional(),
    read: z.record(z.string(), json),
    reading: reading.optional(),
  }),
  z.object({
    ...field,
    kind: z.literal('opaque'),
    step: z.string(),
    source: z.string().optional(),
    side: position.optional(),
    rewrites: z.enum(['all', 'some']).optional(),
    definition: z.string().optional(),
  }),
  z.object({
    ...field,
    kind: z.literal('step'),
    step: z.string(),
    isSuffixed: z.boolean().optional(),
    inputs: z.array(position),
    state: json,
  }),
]);

const storedTable = z.object({
  key: z.string(),
  step: z.string(),
  from: z.string().optional(),
  isJoined: z.boolean().optional(),
  source: z.string().optional(),
  file: z.string().optional(),
  added: z.array(z.tuple([z.string(), z.string(), z.string().optional()])),
  removed: texts,
});

export const storedModel = z.object({
  algorithm: z.string(),
  task: z.enum(['classification', 'regression', 'clustering']),
  classes: z
    .object({
      type: scalarType,
      values: z.array(z.union([z.string(), z.number(), z.boolean()])).min(2),
      levels: texts.optional(),
    })
    .optional(),
  threshold: z.number(),
  labelTransform: z.enum(['log', 'log1p']).optional(),
  coverage: z.number().optional(),
  radius: z.number().optional(),
  termMeans: z.array(z.array(z.number())).optional(),
  slots: texts,
  /** Each column refers to its inputs by position, and comes after them. */
  recipe: z.array(storedColumn),
  features: position,
  label: position.optional(),
  tables: z.array(storedTable).min(1).optional(),
  state: json,
  checksum: z.string(),
});

export type StoredModel = z.infer<typeof storedModel>;
export type StoredColumn = z.infer<typeof storedColumn>;

const CHECKED = [
  'algorithm',
  'task',
  'classes',
  'slots',
  'recipe',
  'features',
  'label',
  'tables',
  'state',
];

const CHECKED_IF_PRESENT = ['labelTransform', 'coverage', 'radius', 'termMeans'];

/** Fitted states are trusted to be well formed, so any change to them must be noticed. */
export function computeChecksum(stored: Record<string, unknown>): string {
  const present = CHECKED_IF_PRESENT.filter((key) => stored[key] !== undefined);
  return hashValue([
    ...CHECKED.map((key) => stored[key]),
    ...present.map((key) => [key, stored[key]]),
  ]);
}
