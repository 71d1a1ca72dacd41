import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { copyToShared } from '../../table/buffers';

/** A model of a quantity may learn a function of its label. Part of the model format. */
export type LabelTransform = 'log' | 'log1p';

const TRANSFORMS = {
  log: { apply: Math.log, invert: Math.exp, floor: 0 },
  log1p: { apply: Math.log1p, invert: Math.expm1, floor: -1 },
};

/** Such as `ln(price)`. */
export function formatTransformed(name: string, transform: LabelTransform | undefined): string {
  if (!transform) return name;
  return transform === 'log' ? `ln(${name})` : `ln(1 + ${name})`;
}

export function requireTransformable(
  values: Float64Array,
  transform: LabelTransform,
  name: string,
): void {
  const { floor } = TRANSFORMS[transform];
  const outside = values.filter((value) => value <= floor);
  if (outside.length === 0) return;
  const param = 'labelTransform';
  const [label, value] = outside.every((own) => own === 0)
    ? ['Use the logarithm of 1 + the label', 'log1p']
    : ['Use the label as it is', 'none'];
  fail(
    'bad-parameter',
    `The label "${name}" has ${pluralize(outside.length, 'value')} of ${floor} or less, such as ` +
      `${outside[0]}, for which ${formatTransformed(name, transform)} does not exist. ` +
      'Choose another transform, or filter out those rows.',
    { param, fix: { kind: 'set-param', label, param, value } },
  );
}

export function applyTransform(values: Float64Array, transform?: LabelTransform): Float64Array {
  return transform ? copyToShared(Float64Array, values.map(TRANSFORMS[transform].apply)) : values;
}

/** Back in the label's own units. */
export function invertTransform(values: Float64Array, transform?: LabelTransform): Float64Array {
  return transform ? values.map(TRANSFORMS[transform].invert) : values;
}
