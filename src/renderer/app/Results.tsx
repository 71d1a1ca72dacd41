import { SlidersHorizontal } from 'lucide-react';
import { useCallback, useMemo, type ReactNode } from 'react';
import { host } from '../bridge';
import { insertAfterOutput } from '../canvas/adding';
import { saveBlob } from '../files';
import { ResultPanel } from '../results/ResultPanel';
import type { Ask, ViewActions } from '../results/view';
import { specOf } from '../state/catalogue';
import { edit, useDocument } from '../state/document';
import { setParam } from '../state/edits/nodes';
import { findNode, trainerOf } from '../state/graph';
import { isStale, isUnfinished, useRun } from '../state/results';
import { EmptyState } from '../ui';

function actionsFor(node: string): ViewActions {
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
    saveFile: async (name, contents) => void (await saveBlob(name, contents)),
  };
}

/** Connects the result panel to the selected node. */
export function Results(): ReactNode {
  const id = useDocument(({ selection }) =>
    selection.nodes.length === 1 ? selection.nodes[0] : '',
  );
  const node = useDocument(({ pipeline }) => findNode(pipeline, id));
  const trainer = useDocument(({ pipeline }) => trainerOf(pipeline, id));
  const outcome = useRun((state) => state.outcomes.get(id));
  const running = useRun((state) => state.running.get(id));
  const stale = useRun((state) => isStale(state.checks.get(id), outcome));
  const needed = useRun((state) => state.checks.get(id)?.problems.find(isUnfinished)?.message);
  const fingerprint = outcome?.fingerprint ?? '';
  const ask = useCallback(
    (name: string, args: unknown) => host.request('ask', { fingerprint, name, args }),
    [fingerprint],
  ) as Ask;
  const actions = useMemo(() => actionsFor(id), [id]);
  return (
    <>
      {needed !== undefined && (
        <EmptyState icon={SlidersHorizontal} title="This node needs setting up">
          {needed}
        </EmptyState>
      )}
      <div className="results" hidden={needed !== undefined}>
        <ResultPanel
          spec={specOf(node?.type)}
          {...{ node, outcome, stale, running, trainer, ask, actions }}
        />
      </div>
    </>
  );
}
