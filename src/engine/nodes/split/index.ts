import { split } from './split';
import { classWeights } from './class-weights';
import { resample } from './resample';

export const splitNodes = [split, classWeights, resample];
