import { host } from '../state/bridge';
import { currentPipeline } from '../state/document';
import { announce, saveBlob } from '../state/exports';
import { allowPaths } from '../state/file-actions';
import { showFailure, useFiles } from '../state/files';
import { useRun } from '../state/results';
import { run } from '../state/run';
import { toast } from '../ui';
const packFailure = showFailure('The archive was not created');

export async function exportReport(): Promise<void> {
  if (!(await allowPaths())) return;
  // The run is seen and can be cancelled here, and the report then finds its results cached.
  if (!useRun.getState().isRunning && !useRun.getState().runnerName) {
    await run(false);
    if (useRun.getState().lastRun?.cancelled) return;
  }
  const page = await host.request('report', { pipeline: currentPipeline() });
  const name = useFiles.getState().name.replace(/\.(kindling|zip)$/i, '');
  toast('The report shows the first rows of each table. Review it before you share it.');
  await saveBlob(`${name}.html`, new Blob([page], { type: 'text/html' }));
}

/** Shows what would go into an archive. */
export async function offerPack(): Promise<void> {
  if (!(await allowPaths())) return;
  const request = host.request('listPack', { pipeline: currentPipeline() });
  useFiles.setState({ packing: await request.catch(packFailure) });
}

export async function pack(): Promise<void> {
  announce(await host.request('pack', { pipeline: currentPipeline() }).catch(packFailure));
  useFiles.setState({ packing: undefined });
}
