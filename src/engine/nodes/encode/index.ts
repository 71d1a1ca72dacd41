import { oneHot } from './one-hot';
import { stringIndexer } from './string-indexer';
import { indexToString } from './index-to-string';
import { bucketize } from './bucketize';
import { numberFeatures } from './number-features';
import { categoryFeatures } from './category-features';
import { targetEncode } from './target-encode';
import { textFeatures } from './text-features';
import { dateFeatures } from './date-features';

export const encodeNodes = [
  oneHot,
  stringIndexer,
  indexToString,
  bucketize,
  numberFeatures,
  categoryFeatures,
  targetEncode,
  textFeatures,
  dateFeatures,
];
