import { assemble } from './assemble';

export const assembleNodes = [assemble];
