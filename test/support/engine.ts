import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { Engine, type EngineSettings } from '../../src/engine/service/engine';

export const WORKER_FILE = resolve('out/engine/worker.js');
export const EXAMPLES = resolve('resources/examples');

/** An engine on real threads, which needs `npm run build:engine` first. */
export function startEngine(settings: Partial<EngineSettings> = {}) {
  const engine = new Engine({ workerFile: WORKER_FILE, ...settings });
  onTestFinished(() => engine.close());
  return engine;
}

/** Runs the built command line in a process of its own. */
export function kindling(args: string[], { cwd = process.cwd(), env = {} } = {}) {
  const options = {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8' as const,
    timeout: 60_000,
    maxBuffer: 2 ** 28,
  };
  return spawnSync(process.execPath, [resolve('bin/kindling.js'), ...args], options);
}
