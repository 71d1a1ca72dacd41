export { seriesColor } from '../specs/geometry';
export type * from '../specs/spec';
export { Chart, ChartRow } from './Chart';
export { ChartCard, type Size } from './ChartCard';
export { ChartTooltip } from './ChartTooltip';
export * from './style';
export { Figures } from './Figures';
export { Picker } from './Picker';
export { usePosition } from './use-position';
