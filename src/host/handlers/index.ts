import { browserHandlers } from './browser';
import { databaseHandlers } from './databases';
import { documentHandlers } from './documents';
import { engineHandlers } from './engine';
import { graphHandlers } from './graph';
import { pathHandlers } from './paths';
import { shareHandlers } from './share';
import { sparkHandlers } from './spark';
import { starterHandlers } from './starter';
import { windowHandlers } from './window';

export const handlers = {
  ...engineHandlers,
  ...graphHandlers,
  ...starterHandlers,
  ...documentHandlers,
  ...pathHandlers,
  ...shareHandlers,
  ...sparkHandlers,
  ...databaseHandlers,
  ...windowHandlers,
  ...browserHandlers,
};
