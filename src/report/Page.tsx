import type { ReactNode } from 'react';
import type { NodeOutcome, Report } from '../engine/runtime/report';
import type { Pipeline } from '../shared/pipeline';
import { pluralize } from '../shared/wording';
import { Graph } from './Graph';
import { buildSteps } from './steps';
import { Problems, StepSection } from './StepSection';

export function getTitle({ name }: Pipeline): string {
  return name || 'Untitled pipeline';
}

export function Page(props: { pipeline: Pipeline; report: Report<NodeOutcome> }): ReactNode {
  const { pipeline, report } = props;
  const steps = buildSteps(pipeline, report);
  const warnings = steps
    .flatMap(({ outcome }) => outcome?.problems ?? [])
    .filter(({ severity }) => severity === 'warning');
  const facts = [
    pluralize(steps.length, 'node'),
    report.engine === 'spark' ? 'run on Apache Spark' : 'run on the built-in engine',
    ...(warnings.length > 0 ? [pluralize(warnings.length, 'warning')] : []),
  ];
  return (
    <main>
      <h1>{getTitle(pipeline)}</h1>
      <p className="muted">
        {report.status === 'failed' && <strong data-state="failed">The run failed. </strong>}
        Kindling report: {facts.join(', ')}.
      </p>
      {pipeline.description && <p className="prose">{pipeline.description}</p>}
      <Problems problems={report.problems} />
      <Graph steps={steps} />
      {pipeline.notes?.map(({ text }, i) => (
        <p key={i} className="prose remark">
          {text}
        </p>
      ))}
      {steps.map((step) => (
        <StepSection key={step.anchor} step={step} />
      ))}
    </main>
  );
}
