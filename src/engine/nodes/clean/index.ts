import type { NodeDefinition } from '../../kit/definition';
import { aggregate } from './aggregate';
import { append } from './append';
import { cast } from './cast';
import { clip } from './clip';
import { parseText } from './parse-text';
import { derive } from './derive';
import { dropDuplicates } from './drop-duplicates';
import { dropMissing } from './drop-missing';
import { filter } from './filter';
import { impute } from './impute';
import { join } from './join';
import { pivot } from './pivot';
import { recode } from './recode';
import { rename } from './rename';
import { sample } from './sample';
import { select } from './select';
import { sort } from './sort';
import { sql } from './sql';
import { unpivot } from './unpivot';

export const cleanNodes: NodeDefinition[] = [
  select,
  filter,
  derive,
  impute,
  recode,
  clip,
  dropMissing,
  dropDuplicates,
  rename,
  cast,
  parseText,
  sort,
  sample,
  aggregate,
  pivot,
  unpivot,
  join,
  append,
  sql,
];
