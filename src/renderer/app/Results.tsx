import { Database, SlidersHorizontal } from 'lucide-react';
import { useCallback, useMemo, type ReactNode } from 'react';
import { ownValue } from '../../shared/json';
import type { Pipeline } from '../../shared/pipeline';
import type { Ask, ViewActions } from '../results/kit/view';
import { ResultPanel } from '../results/ResultPanel';
import { host } from '../state/bridge';
import { addBeside, insertAfterOutput } from '../state/canvas/adding';
import { reveal } from '../state/canvas/viewport';
import { findSpec, getTitle } from '../state/catalogue';
import { isUnread, readDatabase } from '../state/databases';
import { edit, select, useDocument } from '../state/document';
import { setParam } from '../state/edits/nodes';
import { exportTable, saveBlob } from '../state/exports';
import { findNode, findTrainer, linksInto } from '../state/graph';
import { applyFix } from '../state/layout';
import { getStatus, isStale, isUnfinished, useRun, type RunState } from '../state/results';
import { Button, EmptyState, toastError } from '../ui';

function createActions(node: string): ViewActions {
  return {
    setParams(changes) {
      edit('Apply settings', (pipeline) =>
        changes.reduce(
          (edited, change) => setParam(edited, change.node, change.param, change.value),
          pipeline,
        ),
      );
    },
    insertAfter: (port, type, params) =>
      insertAfterOutput({ node, side: 'outputs', port }, type, params),
    applyFix: (fix) => applyFix(node, fix),
    addBeside: (sketch, title) => addBeside(node, sketch, title),
    exportTable(port) {
      const fingerprint = useRun.getState().outcomes.get(node)?.fingerprint ?? '';
      void exportTable(fingerprint, port, port === 'table' ? node : `${node}-${port}`);
    },
    saveFile: async (name, contents) => void (await saveBlob(name, contents)),
  };
}

/** The nearest node above this one that has an error, is not set up, or has a database to read. */
function findBlocker(pipeline: Pipeline, run: RunState, id: string): string | undefined {
  const above = new Set([id]);
  for (const node of above) {
    const isFaulty = ['error', 'unfinished'].includes(getStatus(run, node));
    if (isFaulty || isUnread(run, findNode(pipeline, node))) return node === id ? undefined : node;
    for (const { from } of linksInto(pipeline, node)) above.add(from);
  }
  return undefined;
}

/** The sentence of an up-to-date Explain node that has the same model as this one. */
function findDrivers(pipeline: Pipeline, run: RunState, id: string): string | undefined {
  const model = findNode(pipeline, id)?.inputs?.model;
  const explain = pipeline.nodes.find(
    (node) => node.type === 'explain' && node.id !== id && node.inputs?.model === model,
  );
  const outcome = explain && run.outcomes.get(explain.id);
  if (model === undefined || !outcome || isStale(run.checks.get(explain.id), outcome))
    return undefined;
  return outcome.result.drivers as string | undefined;
}

function goTo(id: string): void {
  select({ nodes: [id] });
  reveal(id);
}

/** Connects the result panel to the selected node. */
export function Results(): ReactNode {
  const id = useDocument(({ selection }) =>
    selection.nodes.length === 1 ? selection.nodes[0] : '',
  );
  const pipeline = useDocument((state) => state.pipeline);
  const [node, trainer] = [findNode(pipeline, id), findTrainer(pipeline, id)];
  const source = linksInto(pipeline, id).find(({ input }) => input === 'table');
  const given = useRun(
    ({ outcomes }) => source && ownValue(outcomes.get(source.from)?.tables, source.output),
  )?.columns.map(({ name }) => name);
  const blocking = findNode(pipeline, useRun((state) => findBlocker(pipeline, state, id)) ?? '');
  const blocker = blocking && { title: getTitle(blocking), show: () => goTo(blocking.id) };
  const outcome = useRun((state) => state.outcomes.get(id));
  const running = useRun((state) => state.running.get(id));
  const stale = useRun((state) => isStale(state.checks.get(id), outcome));
  const needed = useRun((state) => state.checks.get(id)?.problems.find(isUnfinished)?.message);
  const drivers = useRun((state) => findDrivers(pipeline, state, id));
  const waitsForRead = useRun((state) => isUnread(state, node)) && outcome?.status !== 'done';
  const fingerprint = outcome?.fingerprint ?? '';
  const ask = useCallback(
    (name: string, args: unknown) => host.request('ask', { fingerprint, name, args }),
    [fingerprint],
  ) as Ask;
  const actions = useMemo(() => createActions(id), [id]);
  return (
    <>
      {needed !== undefined && (
        <EmptyState icon={SlidersHorizontal} title="This node needs setting up">
          {needed}
        </EmptyState>
      )}
      {waitsForRead && (
        <EmptyState icon={Database} title="Not read yet">
          <p>Kindling connects to a database only when you ask.</p>
          <Button size="small" onClick={() => readDatabase(id).catch(toastError)}>
            Read now
          </Button>
        </EmptyState>
      )}
      <div className="results" hidden={needed !== undefined || waitsForRead}>
        <ResultPanel
          spec={findSpec(node?.type)}
          onFix={(fix) => applyFix(id, fix)}
          {...{ node, outcome, stale, running, trainer, given, drivers, blocker, ask, actions }}
        />
      </div>
    </>
  );
}
