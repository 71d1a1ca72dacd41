import type { ReactNode } from 'react';
import type { ModelView } from '../engine/nodes/models/views';
import { registry } from '../engine/nodes/registry';
import type { NodeOutcome } from '../engine/runtime/report';
import { ConfusionMatrix } from '../renderer/results/charts/ConfusionMatrix';
import { FigureTable } from '../renderer/results/charts/FigureTable';
import { TreeDiagram, treeNote, treeTitle } from '../renderer/results/charts/TreeDiagram';
import { exploreCharts } from '../renderer/results/specs/explore';
import type { TableSpec } from '../renderer/results/specs/spec';
import {
  scoresSpec,
  varianceSpec,
  type Components,
  type Selection,
} from '../renderer/results/specs/steps';
import { referencesOf } from '../shared/pipeline';
import type { Problem } from '../shared/problems';
import { EVALUATOR_FIGURES, modelFigures, type ReportFigure } from './figures';
import type { Step } from './steps';
import { CHART_SIZE, Figure, StillChart } from './StillChart';
import { headTable, resultTables, settingsTable } from './tables';

const TREE_DEPTH = 3;
const TREE_SIZE = { width: 1000, height: 260 };
const MOST_NARROW_COLUMNS = 4;
const SEVERITY_NAMES = { error: 'Error', warning: 'Warning', note: 'Note' };

function figuresOf(type: string, { view, result }: NodeOutcome): ReportFigure[] {
  const evaluator = EVALUATOR_FIGURES.get(type);
  if (view && evaluator) return evaluator(view as never);
  if (view && registry.find(type)?.category === 'models') return modelFigures(view as ModelView);
  const figures: ReportFigure[] = exploreCharts(type, view);
  if (result.scores) figures.push(scoresSpec(result as unknown as Selection));
  if (result.explainedVariance) figures.push(varianceSpec(result as unknown as Components));
  return [...figures, ...resultTables(result)];
}

function AnyFigure({ figure }: { figure: ReportFigure }): ReactNode {
  switch (figure.kind) {
    case 'table':
      return (
        <Figure title={figure.title} isWide={figure.header.length > MOST_NARROW_COLUMNS}>
          <FigureTable spec={figure} />
        </Figure>
      );
    case 'matrix': {
      const { classes, confusion, cuts, threshold } = figure.view;
      return (
        <Figure title="Confusion matrix" note={cuts.length > 0 ? `at threshold ${threshold}` : ''}>
          <ConfusionMatrix classes={classes} confusion={confusion} {...CHART_SIZE} height={230} />
        </Figure>
      );
    }
    case 'tree': {
      const { view } = figure;
      const classes = view.tree.shares && view.classNames?.map((name, color) => ({ name, color }));
      return (
        <Figure title={treeTitle(view)} note={treeNote(view, TREE_DEPTH)} legend={classes} isWide>
          <TreeDiagram view={view} depth={TREE_DEPTH} {...TREE_SIZE} />
        </Figure>
      );
    }
    default:
      return <StillChart spec={figure} />;
  }
}

function Folded({ spec, isOpen }: { spec: TableSpec; isOpen?: boolean }): ReactNode {
  return (
    <details open={isOpen}>
      <summary>{spec.title}</summary>
      <FigureTable spec={spec} />
    </details>
  );
}

export function Problems({ problems }: { problems: Problem[] }): ReactNode {
  return problems.map(({ severity, message }, i) => (
    <p key={i} className="problem" data-severity={severity}>
      <strong>{SEVERITY_NAMES[severity]}:</strong> {message}
    </p>
  ));
}

export function StepSection({ step }: { step: Step }): ReactNode {
  const { node, anchor, title, figure, outcome } = step;
  const inputs = referencesOf(node);
  const settings = settingsTable(node);
  const figures = outcome?.status === 'done' ? figuresOf(node.type, outcome) : [];
  return (
    <section id={anchor}>
      <header>
        <h2>{title}</h2>
        <span className="muted">
          {node.id}
          {inputs.length > 0 && `, from ${inputs.join(' and ')}`}
          {node.bypass && ', bypassed'}
        </span>
        <strong data-state={outcome?.status}>{figure}</strong>
      </header>
      <Problems problems={outcome?.problems ?? []} />
      {figures.length > 0 && (
        <div className="figures">
          {figures.map((own, i) => (
            <AnyFigure key={i} figure={own} />
          ))}
        </div>
      )}
      {settings.rows.length > 0 && <Folded spec={settings} isOpen />}
      {Object.entries(outcome?.tables ?? {}).map(([port, table]) => (
        <Folded key={port} spec={headTable(port, table)} />
      ))}
    </section>
  );
}
