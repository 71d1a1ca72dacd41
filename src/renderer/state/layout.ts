import type { Pipeline } from '../../shared/pipeline';
import type { Fix } from '../../shared/problems';
import { toastError } from '../ui';
import { host } from './bridge';
import { currentPipeline, edit, useDocument } from './document';
import { isSame } from './records';

/** An edit that the engine computes. It is dropped if the user makes another edit first. */
async function editByHost(
  name: string,
  change: (pipeline: Pipeline) => Promise<Pipeline>,
): Promise<void> {
  const before = currentPipeline();
  const after = await change(before);
  edit(name, (pipeline) => (pipeline === before && !isSame(before, after) ? after : pipeline));
}

export function tidyUp(): Promise<void> {
  return editByHost('Tidy up', (pipeline) => host.request('layOut', { pipeline, all: true }));
}

export function applyFix(node: string, fix: Fix): void {
  editByHost(fix.label, (pipeline) => host.request('applyFix', { pipeline, node, fix })).catch(
    toastError,
  );
}

export const isPlaced = (pipeline: Pipeline): boolean => pipeline.nodes.every((node) => node.at);

/** Places the nodes of a file that was written by hand. This is not an edit: the file stays unmodified. */
export function placeNewNodes(): void {
  useDocument.subscribe(({ pipeline }, before) => {
    if (pipeline === before.pipeline || isPlaced(pipeline)) return;
    host.request('layOut', { pipeline, all: false }).then((laidOut) => {
      const { pipeline: now, saved } = useDocument.getState();
      if (now === pipeline)
        useDocument.setState({ pipeline: laidOut, saved: saved === now ? laidOut : saved });
    }, toastError);
  });
}
