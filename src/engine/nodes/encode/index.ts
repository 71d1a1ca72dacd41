import { stringIndexer } from './string-indexer';
import { oneHot } from './one-hot';

export const encodeNodes = [stringIndexer, oneHot];
