import { param } from '../../kit/params';

export const regParam = param
  .number({
    label: 'Penalty strength',
    help: 'Shrinks the coefficients towards zero, against overfitting. 0 is no penalty.',
    min: 0,
  })
  .default(0);

export const penaltyParams = {
  regParam,
  elasticNetParam: param
    .number({
      label: 'Lasso share',
      help: '0 is ridge, which shrinks every coefficient; 1 is lasso, which sets weak ones to zero.',
      min: 0,
      max: 1,
    })
    .default(0),
};

export const solverParams = {
  maxIter: param
    .integer({
      label: 'Maximum iterations',
      help: 'The fit stops here even if it is still improving.',
      min: 0,
      advanced: true,
    })
    .default(100),
  tol: param
    .number({
      label: 'Tolerance',
      help: 'The fit stops once the loss improves by less than this share.',
      min: 0,
      advanced: true,
    })
    .default(1e-6),
  fitIntercept: param
    .boolean({
      label: 'Fit an intercept',
      help: 'Without one, the equation passes through zero.',
      advanced: true,
    })
    .default(true),
  standardization: param
    .boolean({
      label: 'Standardise for the penalty',
      help: 'Measures each coefficient in standard deviations of its feature, so units do not matter.',
      advanced: true,
    })
    .default(true),
};

export function summariseLinear(params: {
  label?: string;
  regParam: number;
  elasticNetParam?: number;
}): string {
  const { label = 'the label', regParam: strength, elasticNetParam: share = 0 } = params;
  if (strength === 0) return `Predict ${label}`;
  const mixed = share === 1 ? 'lasso' : 'elastic net';
  return `Predict ${label}, ${share === 0 ? 'ridge' : mixed} ${strength}`;
}
