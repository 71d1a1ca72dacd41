import { assemble } from './assemble';
import { formula } from './formula';
import { prepare } from './prepare';
import { standardScaler } from './standard-scaler';
import { minMaxScaler } from './min-max-scaler';
import { pca } from './pca';
import { selectFeatures } from './select-features';

export const assembleNodes = [
  prepare,
  assemble,
  formula,
  standardScaler,
  minMaxScaler,
  pca,
  selectFeatures,
];
