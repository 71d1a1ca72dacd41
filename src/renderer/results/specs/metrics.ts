import { formatNumber } from '../../ui/format';

const IN_LABEL_UNITS = ['rmse', 'mse', 'mae', 'var'];

/** Four decimals, so that a column of scores lines up. */
export function metricText(name: string, value: number | null | undefined): string {
  const isScore = typeof value === 'number' && Math.abs(value) < 100;
  return isScore && !IN_LABEL_UNITS.includes(name) ? value.toFixed(4) : formatNumber(value, 5);
}
