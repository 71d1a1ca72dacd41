import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Port } from '../../engine/kit/definition';
import type { Pipeline, PipelineNode } from '../../shared/pipeline';
import { specOf, titleOf } from '../state/catalogue';
import { edit, useDocument } from '../state/document';
import { setInput } from '../state/edits/links';
import { reachedFrom, referenceOf, referencesAt } from '../state/graph';
import { IconButton, Select } from '../ui';
import { PlainField } from './Field';

function sourcesFor(
  pipeline: Pipeline,
  id: string,
  { kind }: Port,
): { value: string; label: string }[] {
  const below = reachedFrom(pipeline, id, 'outputs');
  const titles = pipeline.nodes.map(titleOf);
  return pipeline.nodes.flatMap((node, index) => {
    const outputs = below.has(node.id) ? [] : (specOf(node.type)?.outputs ?? []);
    const isShared = titles.indexOf(titles[index]) !== titles.lastIndexOf(titles[index]);
    const name = isShared ? `${titles[index]} (${node.id})` : titles[index];
    return outputs
      .filter((output) => output.kind === kind)
      .map((output) => ({
        value: referenceOf(pipeline, { from: node.id, output: output.name }),
        label: outputs.length > 1 ? `${name}: ${output.name}` : name,
      }));
  });
}

/** A node's links as a form, which is how the keyboard makes them. */
export function InputField({ node, port }: { node: PipelineNode; port: Port }): ReactNode {
  const pipeline = useDocument((state) => state.pipeline);
  const sources = sourcesFor(pipeline, node.id, port);
  // A bare id means the node's first output.
  const spelt = (reference: string): string =>
    sources.find(({ value }) => value === reference || value.startsWith(`${reference}.`))?.value ??
    reference;
  const references = referencesAt(node, port.name).map(spelt);
  const slots = port.many || references.length === 0 ? [...references, ''] : references;
  const id = `input-${port.name}`;
  const label = `${port.name[0].toUpperCase()}${port.name.slice(1)} from`;

  function link(index: number, reference: string): void {
    const changed = slots.with(index, reference).filter(Boolean);
    edit(reference ? 'Link' : 'Unlink', (before) => setInput(before, node.id, port.name, changed));
  }

  return (
    <PlainField id={`${id}-0`} label={label}>
      {slots.map((reference, index) => {
        const stray =
          reference && !sources.some(({ value }) => value === reference)
            ? [{ value: reference, label: reference }]
            : [];
        const none = { value: '', label: index > 0 && !reference ? 'Link another…' : 'Not linked' };
        return (
          <div key={index} className="form-row">
            <Select
              id={`${id}-${index}`}
              aria-label={index > 0 ? `${label} (${index + 1})` : undefined}
              value={reference}
              options={[none, ...stray, ...sources]}
              onChange={(chosen) => link(index, chosen)}
            />
            {port.many && reference && (
              <IconButton
                icon={X}
                size="small"
                label={`Unlink ${reference}`}
                onClick={() => link(index, '')}
              />
            )}
          </div>
        );
      })}
    </PlainField>
  );
}
