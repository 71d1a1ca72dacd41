import { LIMITS } from '../../../shared/limits';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import type { ScalarData } from '../../table/columns';
import { computeLevels, recode } from '../../table/levels';
import type { Field } from '../../table/types';
import type { Model } from './model';

export interface ActualClasses {
  /** The model's classes, then those that it never saw. */
  names: string[];
  /** Each row's position in `names`. */
  codes: Int32Array;
}

export function classNames({ classes }: Pick<Model, 'classes'>): string[] {
  return classes?.values.map(String) ?? [];
}

/** Matches by text, as another file may give the label another type. The label has no missing values. */
export function actualClasses(
  model: Pick<Model, 'classes'>,
  label: Field & ScalarData,
): ActualClasses {
  const { codes, values } = computeLevels(label);
  if (values.length > LIMITS.classes) {
    const size = pluralize(values.length, 'class', 'classes');
    fail(
      'too-many-classes',
      `The label "${label.name}" has ${size} in these rows, and the limit is ${LIMITS.classes}.`,
    );
  }
  const present = values.map(String);
  const names = [...new Set([...classNames(model), ...present])];
  const positions = present.map((name) => names.indexOf(name));
  return { names, codes: recode(codes, positions, -1) };
}
