import type { ReactNode } from 'react';
import type { DrawnNode, TreesView } from '../../engine/nodes/models/views';
import { pluralize } from '../../shared/wording';
import { formatNumber, formatPercent } from '../format';
import { CHARACTER_WIDTH, seriesColor, shorten } from '../layout';
import type { Rows } from '../rows';
import { TICK } from './style';

interface TreeBox {
  node: DrawnNode;
  level: number;
  /** In leaves from the left. */
  centre: number;
  isEnd: boolean;
  parent?: TreeBox;
}

const BOX_HEIGHT = 38;

export function measureDepth({ split }: DrawnNode): number {
  return split ? 1 + Math.max(measureDepth(split.yes), measureDepth(split.no)) : 0;
}

/** One row per leaf. */
export function treeRows(tree: DrawnNode): Rows {
  const leaves = ({ split, rows, prediction }: DrawnNode, path: string[]): Rows => {
    if (!split) return [[path.join(' and '), rows, prediction]];
    const { condition, yes, no } = split;
    return [...leaves(yes, [...path, condition]), ...leaves(no, [...path, `not (${condition})`])];
  };
  return [['Rule', 'Rows', 'Prediction'], ...leaves(tree, [])];
}

function layOutTree(tree: DrawnNode, depth: number): { boxes: TreeBox[]; ends: number } {
  const boxes: TreeBox[] = [];
  let ends = 0;
  const visit = (node: DrawnNode, level: number, parent?: TreeBox): void => {
    const split = level < depth ? node.split : undefined;
    const box = { node, level, centre: 0, isEnd: !split, parent };
    const first = ends;
    boxes.push(box);
    if (split) [split.yes, split.no].forEach((child) => visit(child, level + 1, box));
    else ends++;
    box.centre = (first + ends) / 2;
  };
  visit(tree, 0);
  return { boxes, ends };
}

interface BoxProps extends Pick<TreeBox, 'node' | 'isEnd'> {
  room: number;
  classNames?: string[];
}

function Box({ node, isEnd, room, classNames = [] }: BoxProps): ReactNode {
  const { prediction, split, shares = [], isCut } = node;
  const answer = typeof prediction === 'number' ? formatNumber(prediction) : prediction;
  const heading = isEnd || !split ? answer : split.condition;
  const rows = pluralize(Math.round(node.rows), 'row');
  const width = Math.min(room, Math.max(92, heading.length * CHARACTER_WIDTH + 22));
  const goesOn = isEnd && (split !== undefined || isCut);
  const byClass = shares.map((share, k) => `${classNames[k]}: ${formatPercent(share)}`);
  const strip = width - 12;
  return (
    <g textAnchor="middle">
      <title>
        {[split?.condition ?? '', `Predicts ${answer}`, rows, ...byClass].join('\n').trim()}
      </title>
      <rect
        x={-width / 2}
        width={width}
        height={BOX_HEIGHT}
        rx={6}
        fill={isEnd ? 'var(--surface-sunken)' : 'var(--surface-raised)'}
        stroke="var(--border-strong)"
        strokeDasharray={goesOn ? '3 3' : undefined}
      />
      <text y={15} fill="var(--text)" fontSize={11.5} fontWeight={isEnd ? 650 : 500}>
        {shorten(heading, Math.floor((width - 10) / CHARACTER_WIDTH))}
      </text>
      <text {...TICK} y={shares.length > 0 ? 27 : 30} fontSize={10.5}>
        {rows}
      </text>
      {shares.map((share, k) => (
        <rect
          key={k}
          x={strip * (shares.slice(0, k).reduce((sum, before) => sum + before, 0) - 0.5)}
          y={BOX_HEIGHT - 7}
          width={strip * share}
          height={4}
          fill={seriesColor(k)}
        />
      ))}
    </g>
  );
}

interface Props {
  view: TreesView;
  /** How many levels of splits to show. */
  depth: number;
  width: number;
  height: number;
}

export function TreeDiagram({ view, depth, width, height }: Props): ReactNode {
  const { boxes, ends } = layOutTree(view.tree, depth);
  const levels = Math.min(depth, measureDepth(view.tree));
  const across = Math.max(88, Math.min(220, Math.floor(width / ends)));
  const down = Math.max(53, Math.min(100, Math.floor((height - BOX_HEIGHT - 2) / (levels || 1))));
  const left = Math.max(0, (width - ends * across) / 2);
  const at = ({ centre, level }: TreeBox): [number, number] => [
    left + centre * across,
    level * down + 1,
  ];

  function branch(child: TreeBox, parent: TreeBox): ReactNode {
    const [[x, y], [fromX, fromY]] = [at(child), at(parent)];
    const isYes = parent.node.split?.yes === child.node;
    const bend = fromY + BOX_HEIGHT / 2;
    const weight = 1 + (4 * child.node.rows) / view.tree.rows;
    return (
      <>
        <path
          d={`M${fromX} ${bend}H${x + (isYes ? 10 : -10)}Q${x} ${bend} ${x} ${bend + 10}V${y}`}
          fill="none"
          stroke="var(--border-strong)"
          strokeOpacity={0.6}
          strokeWidth={weight}
        />
        <text
          {...TICK}
          x={x + (isYes ? -6 : 6)}
          y={y - 4}
          fontSize={10}
          textAnchor={isYes ? 'end' : 'start'}
        >
          {isYes ? 'yes' : 'no'}
        </text>
      </>
    );
  }

  return (
    <svg width={Math.max(width, ends * across)} height={levels * down + BOX_HEIGHT + 2}>
      {boxes.map((box, i) => box.parent && <g key={i}>{branch(box, box.parent)}</g>)}
      {boxes.map((box, i) => (
        <g key={i} transform={`translate(${at(box).join(' ')})`}>
          <Box
            node={box.node}
            isEnd={box.isEnd}
            room={across * (box.isEnd ? 1 : 2) - 8}
            classNames={view.classNames}
          />
        </g>
      ))}
    </svg>
  );
}
