import type { NodeDefinition } from '../definition';
import { dropDuplicates } from './drop-duplicates';
import { dropMissing } from './drop-missing';
import { impute } from './impute';
import { rename } from './rename';
import { select } from './select';
import { sort } from './sort';

export const cleanNodes: NodeDefinition[] = [
  select,
  rename,
  dropMissing,
  dropDuplicates,
  impute,
  sort,
];
