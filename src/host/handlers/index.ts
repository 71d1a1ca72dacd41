import { engineHandlers } from './engine';
import { windowHandlers } from './window';

export const handlers = {
  ...engineHandlers,
  ...windowHandlers,
};
