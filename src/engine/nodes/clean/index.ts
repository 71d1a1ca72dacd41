import type { NodeDefinition } from '../../kit/definition';
import { aggregate } from './aggregate';
import { append } from './append';
import { cast } from './cast';
import { parseText } from './parse-text';
import { derive } from './derive';
import { dropDuplicates } from './drop-duplicates';
import { dropMissing } from './drop-missing';
import { filter } from './filter';
import { impute } from './impute';
import { join } from './join';
import { rename } from './rename';
import { select } from './select';
import { sort } from './sort';
import { sql } from './sql';

export const cleanNodes: NodeDefinition[] = [
  select,
  filter,
  derive,
  impute,
  dropMissing,
  dropDuplicates,
  rename,
  cast,
  parseText,
  sort,
  aggregate,
  join,
  append,
  sql,
];
