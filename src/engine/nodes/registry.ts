import type { Registry } from '../kit/definition';
import { createRegistry } from '../kit/registry';
import { assembleNodes } from './assemble';
import { cleanNodes } from './clean';
import { encodeNodes } from './encode';
import { evaluateNodes } from './evaluate';
import { exploreNodes } from './explore';
import { ioNodes } from './io';
import { modelNodes } from './models';
import { splitNodes } from './split';

/** In the order of the palette. */
export const registry: Registry = createRegistry([
  ...ioNodes,
  ...cleanNodes,
  ...exploreNodes,
  ...splitNodes,
  ...encodeNodes,
  ...assembleNodes,
  ...modelNodes,
  ...evaluateNodes,
]);
