import { oneHot } from './one-hot';
import { stringIndexer } from './string-indexer';
import { indexToString } from './index-to-string';
import { bucketize } from './bucketize';

export const encodeNodes = [oneHot, stringIndexer, indexToString, bucketize];
