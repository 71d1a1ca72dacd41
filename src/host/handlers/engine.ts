import { z } from 'zod';
import type { QuestionName } from '../../engine/inspect/questions';
import { catalogue } from '../../engine/service/catalogue';
import { pipelineArg } from '../arguments';
import type { Handlers } from './handler';

export const engineHandlers: Handlers<'catalogue' | 'check' | 'run' | 'cancel' | 'ask'> = {
  catalogue: { args: z.null(), handle: catalogue },

  check: {
    args: z.object({ pipeline: pipelineArg }),
    async handle({ pipeline }, { app, document, databases, watch }) {
      watch?.follow(pipeline);
      const guarded = document.guard(databases.withRevisions(pipeline));
      return guarded.explain(await app.engine.check(guarded.pipeline, document.folder));
    },
  },

  run: {
    args: z.object({
      pipeline: pipelineArg,
      run: z.number(),
      explicit: z.boolean(),
      connects: z.array(z.string()).optional(),
    }),
    async handle({ pipeline, run, explicit, connects = [] }, workspace) {
      const { app, document, databases } = workspace;
      if (!explicit) document.requireTrust();
      workspace.watch?.follow(pipeline);
      const guarded = document.guard(databases.withRevisions(pipeline));
      const signal = workspace.startRun();
      const nodes = pipeline.nodes.filter(({ id }) => explicit || connects.includes(id));
      const report = await app.engine.run(guarded.pipeline, document.folder, {
        writes: explicit,
        views: true,
        mayConnect: nodes.map(({ id }) => id),
        connections: await databases.unlock(nodes),
        signal,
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
