import { z } from 'zod';
import type { QuestionName } from '../../engine/inspect/questions';
import { catalogue } from '../../engine/service/catalogue';
import { pipelineArg } from '../arguments';
import type { Handlers } from './handler';

export const engineHandlers: Handlers<'catalogue' | 'check' | 'run' | 'cancel' | 'ask'> = {
  catalogue: { args: z.null(), handle: catalogue },

  check: {
    args: z.object({ pipeline: pipelineArg }),
    async handle({ pipeline }, { app, document, watch }) {
      watch?.follow(pipeline);
      const guarded = document.guard(pipeline);
      return guarded.explain(await app.engine.check(guarded.pipeline, document.folder));
    },
  },

  run: {
    args: z.object({ pipeline: pipelineArg, run: z.number(), explicit: z.boolean() }),
    async handle({ pipeline, run, explicit }, workspace) {
      const { app, document } = workspace;
      if (!explicit) document.requireTrust();
      workspace.watch?.follow(pipeline);
      const guarded = document.guard(pipeline);
      const report = await app.engine.run(guarded.pipeline, document.folder, {
        writes: explicit,
        views: true,
        signal: workspace.startRun(),
        onEvent: (event) => workspace.emit('run', { run, event: guarded.explainEvent(event) }),
      });
      return guarded.explain(report);
    },
  },

  cancel: {
    args: z.null(),
    handle(_, workspace) {
      workspace.cancelRun();
      return null;
    },
  },

  ask: {
    args: z.object({ fingerprint: z.string(), name: z.string(), args: z.unknown() }),
    // The worker checks the name and the arguments against the question's own schema.
    handle: ({ fingerprint, name, args }, { app }) =>
      app.engine.ask(fingerprint, name as QuestionName, args as never),
  },
};
