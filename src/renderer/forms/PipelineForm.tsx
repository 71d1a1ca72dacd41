import type { ReactNode } from 'react';
import { goToNode } from '../state/canvas/navigation';
import { findSpec, getTitle } from '../state/catalogue';
import { edit, useDocument } from '../state/document';
import { findNode } from '../state/graph';
import { applyFix } from '../state/layout';
import { useProblems } from '../state/problems';
import { Button, NodeIcon, PlainField, ProblemList, TextInput } from '../ui';

const MAX_NODES_LISTED = 50;

/** The problems of some nodes, or of all, each under a link to its node. */
export function ProblemsByNode({ ids }: { ids?: string[] }): ReactNode {
  const pipeline = useDocument((state) => state.pipeline);
  const problems = useProblems(ids);
  const nodes = [...new Set(problems.map(({ node }) => node))].flatMap(
    (id) => findNode(pipeline, id) ?? [],
  );
  return (
    <section className="settings-section" aria-label="Problems">
      <h3 className="section-title">
        {nodes.length > 0 ? 'Problems and advice' : 'No problems found'}
      </h3>
      {nodes.slice(0, MAX_NODES_LISTED).map((node) => (
        <div key={node.id} className="form-stack">
          <Button variant="quiet" className="node-link" onClick={() => goToNode(node.id)}>
            <NodeIcon spec={findSpec(node.type)} />
            <span className="truncate">{getTitle(node)}</span>
          </Button>
          <ProblemList
            problems={problems.filter((problem) => problem.node === node.id)}
            onFix={(fix) => applyFix(node.id, fix)}
          />
        </div>
      ))}
      {nodes.length > MAX_NODES_LISTED && (
        <span className="muted">And {nodes.length - MAX_NODES_LISTED} more nodes.</span>
      )}
    </section>
  );
}

function describe(field: 'name' | 'description', text: string): void {
  edit(`Set ${field}`, (pipeline) => ({ ...pipeline, [field]: text || undefined }), field);
}

export function PipelineForm(): ReactNode {
  const { name = '', description = '', nodes } = useDocument((state) => state.pipeline);
  return (
    <>
      <h2 className="settings-heading">Pipeline</h2>
      <div className="settings-body">
        <p className="settings-help">Select a node to see its settings and its results.</p>
        <PlainField id="pipeline-name" label="Name">
          <TextInput
            id="pipeline-name"
            value={name}
            onChange={({ target }) => describe('name', target.value)}
          />
        </PlainField>
        <PlainField id="pipeline-description" label="Description">
          <textarea
            id="pipeline-description"
            className="input growing tall"
            value={description}
            onChange={({ target }) => describe('description', target.value)}
          />
        </PlainField>
        {nodes.length > 0 && <ProblemsByNode />}
      </div>
    </>
  );
}
