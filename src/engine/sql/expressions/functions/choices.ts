import { allowRepeats, callFunction, define, overload } from './definition';
import { caseOverload } from './operators';

export const CHOICE_FUNCTIONS = [
  define(
    'coalesce|ifnull|nvl(a, b, …)',
    'The first value that is not missing.',
    allowRepeats(overload(['same'], 'same', callFunction('coalesce'))),
  ),
  define(
    'nullif(a, b)',
    'Missing where a equals b, otherwise a.',
    overload(['same', 'same'], 'same', (a, b) => `CASE WHEN ${a} = ${b} THEN NULL ELSE ${a} END`),
  ),
  define('if|iff(condition, a, b)', 'a where the condition is true, otherwise b.', caseOverload(3)),
  define(
    'isnull|isnan(x)',
    'Whether the value is missing.',
    overload(['same'], 'boolean', (x) => `(${x} IS NULL)`),
  ),
  define(
    'isnotnull(x)',
    'Whether there is a value.',
    overload(['same'], 'boolean', (x) => `(${x} IS NOT NULL)`),
  ),
  define(
    'greatest(a, b, …)',
    'The largest of the values that are not missing.',
    allowRepeats(overload(['same', 'same'], 'same', callFunction('greatest'))),
  ),
  define(
    'least(a, b, …)',
    'The smallest of the values that are not missing.',
    allowRepeats(overload(['same', 'same'], 'same', callFunction('least'))),
  ),
];
