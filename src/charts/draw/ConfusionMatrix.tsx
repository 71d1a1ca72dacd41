import type { KeyboardEvent, ReactNode, SVGProps } from 'react';
import { pluralize } from '../../shared/wording';
import { formatCount, formatPercent } from '../format';
import { CHARACTER_WIDTH, seriesColor, shorten } from '../layout';
import type { Rows } from '../rows';
import { AXIS_TITLE, TICK } from './style';

export interface MatrixCell {
  actual: number;
  predicted: number;
}

interface Matrix {
  classes: string[];
  confusion: number[][];
}

interface Props extends Matrix {
  width: number;
  height: number;
  onOpen?(cell: MatrixCell): void;
}

const TOP = 32;
const GAP = 3;
const TITLE_WIDTH = 18;

export function matrixRows({ classes, confusion }: Matrix): Rows {
  const header = ['Actual', ...confusion[0].map((_, k) => `Predicted ${classes[k]}`)];
  return [header, ...confusion.map((counts, k) => [classes[k], ...counts])];
}

function asButton(label: string, press: () => void): SVGProps<SVGGElement> {
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    event.stopPropagation();
    press();
  }
  const handlers = { onClick: press, onKeyDown };
  return {
    ...handlers,
    className: 'matrix-cell',
    role: 'button',
    tabIndex: 0,
    'aria-label': label,
  };
}

/** Correct predictions are blue and wrong ones orange, darker for a larger share of the actual class. */
export function ConfusionMatrix({ classes, confusion, width, height, onOpen }: Props): ReactNode {
  const columns = confusion[0].length;
  const longest = Math.max(...classes.map((name) => name.length));
  const nameLength = Math.min(longest, Math.floor((width * 0.28) / CHARACTER_WIDTH));
  const left = TITLE_WIDTH + Math.max(3, nameLength) * CHARACTER_WIDTH + 10;
  const across = Math.max(46, Math.min(250, Math.floor((width - left - 2) / columns)));
  const down = Math.max(
    24,
    Math.min(170, 1.2 * across, Math.floor((height - TOP - 2) / confusion.length)),
  );
  const isRoomy = down >= 44 && across >= 58;
  const headSize = longest * CHARACTER_WIDTH > across ? 10 : TICK.fontSize;
  const middle = { textAnchor: 'middle', dy: '0.35em' } as const;

  function cell(actual: number, predicted: number, total: number): ReactNode {
    const count = confusion[actual][predicted];
    const share = total > 0 ? count / total : 0;
    const label = `Actual ${classes[actual]}, predicted ${classes[predicted]}: ${pluralize(count, 'row')}`;
    const [x, y] = [left + (predicted + 0.5) * across, TOP + (actual + 0.5) * down];
    const open = onOpen && count > 0 ? asButton(label, () => onOpen({ actual, predicted })) : {};
    return (
      <g key={predicted} {...open}>
        <title>{`${label}, ${formatPercent(share)} of that class`}</title>
        <rect
          x={x - (across - GAP) / 2}
          y={y - (down - GAP) / 2}
          width={across - GAP}
          height={down - GAP}
          rx={5}
          fill={seriesColor(count === 0 ? 6 : Number(actual !== predicted))}
          fillOpacity={count === 0 ? 0.06 : 0.1 + 0.34 * share}
        />
        <text
          {...middle}
          x={x}
          y={isRoomy ? y - 7 : y}
          fill="var(--text)"
          fontSize={isRoomy ? 16 : 12}
          fontWeight={count > 0 ? 600 : 400}
        >
          {formatCount(count)}
        </text>
        {isRoomy && (
          <text {...middle} {...TICK} x={x} y={y + 11} fill="var(--text)" fillOpacity={0.8}>
            {formatPercent(share)}
          </text>
        )}
      </g>
    );
  }

  const [right, bottom] = [left + columns * across, TOP + confusion.length * down];
  const centre = {
    x: (left + Math.min(right, width)) / 2,
    y: (TOP + Math.min(bottom, height)) / 2,
  };
  return (
    <svg width={right + 1} height={bottom + 1}>
      <text {...middle} {...AXIS_TITLE} x={centre.x} y={7}>
        Predicted
      </text>
      <text {...middle} {...AXIS_TITLE} transform={`translate(7 ${centre.y}) rotate(-90)`}>
        Actual
      </text>
      {classes.slice(0, columns).map((name, k) => (
        <text
          key={k}
          {...middle}
          {...TICK}
          x={left + (k + 0.5) * across}
          y={TOP - 9}
          fontSize={headSize}
          fill="var(--text)"
        >
          {shorten(name, Math.floor(across / (headSize * 0.51)))}
        </text>
      ))}
      {confusion.map((counts, actual) => {
        const total = counts.reduce((sum, count) => sum + count, 0);
        return (
          <g key={actual}>
            <text
              {...middle}
              {...TICK}
              x={left - 6}
              y={TOP + (actual + 0.5) * down}
              textAnchor="end"
              fill="var(--text)"
            >
              {shorten(classes[actual], Math.max(3, nameLength))}
            </text>
            {counts.map(
              // Among many classes nearly every cell is empty, and drawing those would be slow.
              (count, predicted) => (count > 0 || columns <= 20) && cell(actual, predicted, total),
            )}
          </g>
        );
      })}
    </svg>
  );
}
