import type { ReactNode } from 'react';
import { FigureTable } from '../charts/draw/FigureTable';
import type { FigureSpec } from '../charts/figures';
import { buildFigures, findEmbeddedResult } from '../charts/nodes';
import type { TableSpec } from '../charts/spec';
import { registry } from '../engine/nodes/registry';
import type { NodeOutcome } from '../engine/runtime/report';
import { listReferences } from '../shared/pipeline';
import type { Problem } from '../shared/problems';
import { Figure } from './Figure';
import type { Step } from './steps';
import { headTable, resultTables, settingsTable } from './tables';

const SEVERITY_NAMES = { error: 'Error', warning: 'Warning', note: 'Note' };

function listFigures(type: string, outcome: Pick<NodeOutcome, 'view' | 'result'>): FigureSpec[] {
  const { figures, coversResult } = buildFigures(registry.find(type), outcome);
  return coversResult ? figures : [...figures, ...resultTables(outcome.result)];
}

function Figures({ specs }: { specs: FigureSpec[] }): ReactNode {
  if (specs.length === 0) return null;
  return (
    <div className="figures">
      {specs.map((spec, i) => (
        <Figure key={i} spec={spec} />
      ))}
    </div>
  );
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
  const inputs = listReferences(node);
  const embedded = outcome && findEmbeddedResult(registry.find(node.type), outcome);
  const verdict = outcome?.result.verdict;
  const settings = settingsTable(node);
  const figures = outcome?.status === 'done' ? listFigures(node.type, outcome) : [];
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
      {typeof verdict === 'string' && <p className="verdict">{verdict}</p>}
      <Problems problems={outcome?.problems ?? []} />
      <Figures specs={figures} />
      {embedded && <h3>{embedded.title}</h3>}
      {embedded && <Figures specs={listFigures(embedded.node.type, embedded)} />}
      {settings.rows.length > 0 && <Folded spec={settings} isOpen />}
      {Object.entries(outcome?.tables ?? {}).map(([port, table]) => (
        <Folded key={port} spec={headTable(port, table)} />
      ))}
    </section>
  );
}
