import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { z } from 'zod';
import { writeAtomically } from '../../engine/files/atomic';
import { wouldChangeInput } from '../../engine/files/identity';
import type { Pipeline } from '../../shared/pipeline';
import { fail, ProblemError } from '../../shared/problems';
import { planPack, writePack, type PackPlan } from '../archive/pack';
import { pipelineArg } from '../arguments';
import type { Workspace } from '../editor/workspace';
import type { ShareRequests } from '../file-protocol';
import { askForFile } from '../files/ask';
import type { Handlers } from './handler';

const REPORT_ROWS = 10;
const TABLE_EXTENSIONS = ['csv', 'xlsx', 'parquet', 'tsv', 'json', 'jsonl', 'arrow'];

const fileName = z
  .string()
  .min(1)
  .max(1000)
  .transform((name) => name.replace(/[\\/:*?"<>|\p{Cc}]/gu, '_'));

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

  exportTable: {
    args: withPipeline.extend({ fingerprint: z.string(), port: z.string(), name: fileName }),
    async handle({ pipeline, fingerprint, port, name }, { app, document, shell }) {
      const table = app.engine.getTable(fingerprint, port);
      const path = await askForFile(shell, {
        title: 'Export all rows',
        access: 'write',
        extensions: TABLE_EXTENSIONS,
        folder: document.homeFolder,
        name: `${name}.csv`,
      });
      if (path === undefined) return null;
      if (document.access.verdict({ access: 'write', path }) === 'barred')
        fail('path-not-allowed', `"${path}" is outside the folder that Kindling is serving.`);
      const reads = document.uses(pipeline).filter(({ access }) => access === 'read');
      if (reads.some((use) => wouldChangeInput(use.path, path)))
        fail('overwrites-input', `The pipeline reads "${path}". Choose another name or folder.`);
      return { path, problems: await app.engine.exportTable(table, path) };
    },
  },

  saveExport: {
    args: z.object({ name: fileName, base64: z.string() }),
    async handle({ name, base64 }, workspace) {
      const path = await askWhere('Export', name, workspace);
      if (path === undefined) return null;
      await writeAtomically(path, (temporary) => writeFile(temporary, base64, 'base64'));
      return path;
    },
  },
};
