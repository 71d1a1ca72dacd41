import type { ReactNode } from 'react';
import { pluralize } from '../../shared/wording';
import type { FigureSpec } from '../figures';
import { getLegend, getNote } from '../layout';
import { toRows, type Rows } from '../rows';
import type { LegendEntry, Size, TableSpec } from '../spec';
import { Bars } from './Bars';
import { ConfusionMatrix, matrixRows } from './ConfusionMatrix';
import { Plot } from './Plot';
import { measureDepth, TreeDiagram, treeRows } from './TreeDiagram';

type DrawingSpec = Exclude<FigureSpec, TableSpec>;

interface Description {
  title: string;
  note?: string;
  legend?: LegendEntry[];
  /** The data for a CSV file, header first. */
  rows(): Rows;
}

/** What goes around a drawing. */
export function describeDrawing(spec: DrawingSpec): Description {
  switch (spec.kind) {
    case 'matrix':
      return { title: 'Confusion matrix', note: spec.note, rows: () => matrixRows(spec) };
    case 'tree': {
      const { tree, treeCount, classNames, learned } = spec.view;
      return {
        title: treeCount > 1 ? `First of ${pluralize(treeCount, 'tree')}` : 'Tree',
        note:
          [
            spec.depth < measureDepth(tree) ? 'A dashed box has further splits' : undefined,
            learned && `Values are in ${learned}`,
          ]
            .filter(Boolean)
            .join('. ') || undefined,
        legend: tree.shares && classNames?.map((name, color) => ({ name, color })),
        rows: () => treeRows(tree),
      };
    }
    default:
      return {
        title: spec.title,
        note: getNote(spec),
        legend: getLegend(spec),
        rows: () => toRows(spec),
      };
  }
}

/** Any figure but a table, as one SVG that needs no browser. */
export function Drawing({ spec, ...size }: Size & { spec: DrawingSpec }): ReactNode {
  switch (spec.kind) {
    case 'plot':
      return <Plot spec={spec} {...size} />;
    case 'bars':
      return <Bars spec={spec} {...size} />;
    case 'matrix':
      return <ConfusionMatrix classes={spec.classes} confusion={spec.confusion} {...size} />;
    case 'tree':
      return <TreeDiagram view={spec.view} depth={spec.depth} {...size} />;
  }
}
