import { CHOICE_FUNCTIONS } from './choices';
import { DATE_FUNCTIONS } from './dates';
import type { FunctionHelp, SqlFunction } from './definition';
import { MATHS_FUNCTIONS } from './maths';
import { REGEX_FUNCTIONS } from './regex';
import { TEXT_FUNCTIONS } from './text';

/** By the heading that they have in docs/expressions.md. */
const FUNCTION_GROUPS: Record<string, SqlFunction[]> = {
  'Choices and missing values': CHOICE_FUNCTIONS,
  Maths: MATHS_FUNCTIONS,
  Text: [...TEXT_FUNCTIONS, ...REGEX_FUNCTIONS],
  'Dates and times': DATE_FUNCTIONS,
};

export const FUNCTIONS = Object.values(FUNCTION_GROUPS).flat();

export const FUNCTION_HELP: FunctionHelp[] = FUNCTIONS.map(({ overloads, ...help }) => help);
