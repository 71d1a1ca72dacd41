import { split } from './split';

export const splitNodes = [split];
