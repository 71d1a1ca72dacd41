import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { z } from 'zod';
import { writeAtomically } from '../../engine/files/atomic';
import type { Pipeline } from '../../shared/pipeline';
import { ProblemError } from '../../shared/problems';
import { planPack, writePack, type PackPlan } from '../archive/pack';
import { pipelineArg } from '../arguments';
import type { Workspace } from '../editor/workspace';
import type { ShareRequests } from '../file-protocol';
import { askForFile } from '../files/ask';
import type { Handlers } from './handler';

const REPORT_ROWS = 10;

const withPipeline = z.object({ pipeline: pipelineArg });

/** A pipeline from elsewhere must not get a private file sent back in an archive. */
function planGuardedPack(pipeline: Pipeline, { document }: Workspace): Promise<PackPlan> {
  const [refusal] = document.guard(pipeline).refusals.values();
  if (refusal) throw new ProblemError(refusal);
  return planPack(pipeline, document.folder, document.stem);
}

function askWhere(title: string, name: string, workspace: Workspace): Promise<string | undefined> {
  const extensions = [extname(name).slice(1)].filter(Boolean);
  const folder = workspace.document.homeFolder;
  return askForFile(workspace.shell, { title, access: 'write', extensions, folder, name });
}

export const shareHandlers: Handlers<keyof ShareRequests> = {
  listPack: {
    args: withPipeline,
    handle: async ({ pipeline }, workspace) => (await planGuardedPack(pipeline, workspace)).entries,
  },

  pack: {
    args: withPipeline,
    async handle({ pipeline }, workspace) {
      const plan = await planGuardedPack(pipeline, workspace);
      const path = await askWhere('Save the archive', `${workspace.document.stem}.zip`, workspace);
      if (path !== undefined) await writePack(plan, path);
      return path ?? null;
    },
  },

  report: {
    args: withPipeline,
    async handle({ pipeline }, { app, document }) {
      document.requireTrust();
      const guarded = document.guard(pipeline);
      const options = { views: true, head: REPORT_ROWS };
      const report = await app.engine.run(guarded.pipeline, document.folder, options);
      const { renderReport } = await import('../../report');
      return renderReport(pipeline, guarded.explain(report));
    },
  },

  saveExport: {
    args: z.object({ name: z.string().min(1).max(1000), base64: z.string() }),
    async handle({ name, base64 }, workspace) {
      const path = await askWhere('Export', name.replace(/[\\/:*?"<>|\p{Cc}]/gu, '_'), workspace);
      if (path === undefined) return null;
      await writeAtomically(path, (temporary) => writeFile(temporary, base64, 'base64'));
      return path;
    },
  },
};
