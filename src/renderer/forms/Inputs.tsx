import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Port } from '../../engine/kit/definition';
import type { Pipeline, PipelineNode } from '../../shared/pipeline';
import { findSpec, getTitle } from '../state/catalogue';
import { edit, useDocument } from '../state/document';
import { setInput } from '../state/edits/links';
import { findReachable, referencesAt, toReference } from '../state/graph';
import { IconButton, PlainField, Select } from '../ui';
import { nameSources } from './source-names';

function sourcesFor(
  pipeline: Pipeline,
  id: string,
  { kind }: Port,
  namesFiles: boolean,
): { value: string; label: string }[] {
  const below = findReachable(pipeline, id, 'outputs');
  const titles = pipeline.nodes.map(getTitle);
  return pipeline.nodes.flatMap((node, index) => {
    const outputs = below.has(node.id) ? [] : (findSpec(node.type)?.outputs ?? []);
    const isShared = titles.indexOf(titles[index]) !== titles.lastIndexOf(titles[index]);
    const title = isShared ? `${titles[index]} (${node.id})` : titles[index];
    const files = namesFiles && outputs.length > 0 ? nameSources(pipeline, node.id) : '';
    const name = files ? `${files} · ${title}` : title;
    return outputs
      .filter((output) => output.kind === kind)
      .map((output) => ({
        value: toReference(pipeline, { from: node.id, output: output.name }),
        label: outputs.length > 1 ? `${name}: ${output.name}` : name,
      }));
  });
}

/** A node's links as form fields, so that they can be made with the keyboard. */
export function InputField({ node, port }: { node: PipelineNode; port: Port }): ReactNode {
  const pipeline = useDocument((state) => state.pipeline);
  const sources = sourcesFor(pipeline, node.id, port, node.type === 'join');
  // A bare id means the node's first output.
  const withPort = (reference: string): string =>
    sources.find(({ value }) => value === reference || value.startsWith(`${reference}.`))?.value ??
    reference;
  const references = referencesAt(node, port.name).map(withPort);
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
        const unknownOption =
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
              options={[none, ...unknownOption, ...sources]}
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
