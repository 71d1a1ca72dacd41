import type { ReactNode } from 'react';
import type { DrawnNode, TreesView } from '../../../engine/nodes/models/views';
import { counted, formatNumber, formatPercent } from '../../ui/format';
import { CHARACTER_WIDTH, seriesColor, shortened } from '../specs/geometry';
import type { Rows } from '../specs/rows';
import { TICK } from './style';

interface Placed {
  node: DrawnNode;
  level: number;
  /** In leaves from the left. */
  centre: number;
  isEnd: boolean;
  parent?: Placed;
}

const BOX_HEIGHT = 38;

export function depthOf({ split }: DrawnNode): number {
  return split ? 1 + Math.max(depthOf(split.yes), depthOf(split.no)) : 0;
}

export function treeTitle({ treeCount }: TreesView): string {
  return treeCount > 1 ? `First of ${counted(treeCount, 'tree')}` : 'Tree';
}

export function treeNote({ tree }: TreesView, depth: number): string | undefined {
  return depth < depthOf(tree) ? 'A dashed box has further splits' : undefined;
}

/** One row a leaf. */
export function treeRows(tree: DrawnNode): Rows {
  const leaves = ({ split, rows, prediction }: DrawnNode, path: string[]): Rows => {
    if (!split) return [[path.join(' and '), rows, prediction]];
    const { condition, yes, no } = split;
    return [...leaves(yes, [...path, condition]), ...leaves(no, [...path, `not (${condition})`])];
  };
  return [['Rule', 'Rows', 'Prediction'], ...leaves(tree, [])];
}

function placeNodes(tree: DrawnNode, depth: number): { placed: Placed[]; ends: number } {
  const placed: Placed[] = [];
  let ends = 0;
  const visit = (node: DrawnNode, level: number, parent?: Placed): void => {
    const split = level < depth ? node.split : undefined;
    const own = { node, level, centre: 0, isEnd: !split, parent };
    const first = ends;
    placed.push(own);
    if (split) [split.yes, split.no].forEach((child) => visit(child, level + 1, own));
    else ends++;
    own.centre = (first + ends) / 2;
  };
  visit(tree, 0);
  return { placed, ends };
}

interface BoxProps extends Pick<Placed, 'node' | 'isEnd'> {
  room: number;
  classNames?: string[];
}

function Box({ node, isEnd, room, classNames = [] }: BoxProps): ReactNode {
  const { prediction, split, shares = [], isCut } = node;
  const answer = typeof prediction === 'number' ? formatNumber(prediction) : prediction;
  const heading = isEnd || !split ? answer : split.condition;
  const rows = counted(Math.round(node.rows), 'row');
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
        {shortened(heading, Math.floor((width - 10) / CHARACTER_WIDTH))}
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
  const { placed, ends } = placeNodes(view.tree, depth);
  const levels = Math.min(depth, depthOf(view.tree));
  const across = Math.max(88, Math.min(220, Math.floor(width / ends)));
  const down = Math.max(53, Math.min(100, Math.floor((height - BOX_HEIGHT - 2) / (levels || 1))));
  const left = Math.max(0, (width - ends * across) / 2);
  const at = ({ centre, level }: Placed): [number, number] => [
    left + centre * across,
    level * down + 1,
  ];

  function branch(child: Placed, parent: Placed): ReactNode {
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
      {placed.map((own, i) => own.parent && <g key={i}>{branch(own, own.parent)}</g>)}
      {placed.map((own, i) => (
        <g key={i} transform={`translate(${at(own).join(' ')})`}>
          <Box
            node={own.node}
            isEnd={own.isEnd}
            room={across * (own.isEnd ? 1 : 2) - 8}
            classNames={view.classNames}
          />
        </g>
      ))}
    </svg>
  );
}
