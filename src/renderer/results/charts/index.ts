export { Chart, ChartRow } from './Chart';
export { ChartCard } from './ChartCard';
export { ChartTooltip } from './ChartTooltip';
export { Figures } from './Figures';
export { Picker } from './Picker';
export { usePosition } from './use-position';

export { FigureWall } from './FigureWall';
