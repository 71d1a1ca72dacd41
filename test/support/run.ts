import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { resolveIn } from '../../src/engine/files/paths';
import { parseParams } from '../../src/engine/kit/parse-params';
import { registry } from '../../src/engine/nodes/registry';
import { compile } from '../../src/engine/pipeline/compile';
import { execute } from '../../src/engine/pipeline/execute';
import type { Model } from '../../src/engine/recipe/model/model';
import { ResultCache } from '../../src/engine/runtime/cache';
import { Run } from '../../src/engine/runtime/schedule';
import type { Table } from '../../src/engine/table/types';
import { singleThreadPool } from '../../src/engine/threads/thread-pool';
import type { PipelineNode } from '../../src/shared/pipeline';

type Given = Table | Model;

export function createTestContext(folder = process.cwd()) {
  const checkCancelled = () => undefined;
  return {
    registry,
    resolvePath: (path: string) => resolveIn(folder, path),
    pool: singleThreadPool({ checkCancelled }),
    wantsView: true,
    isTrial: false,
    signal: new AbortController().signal,
    checkCancelled,
    progress: () => undefined,
  };
}

/** A list for a port that takes many; its links are named t1, t2 and so on. */
export function portValues(inputs: Table | Record<string, Given | Given[]>) {
  const byPort = 'rowCount' in inputs ? { table: inputs as Table } : inputs;
  return Object.fromEntries(
    Object.entries(byPort).map(([port, given]) => [
      port,
      [given].flat().map((value, i) => ({ from: `t${i + 1}`, value })),
    ]),
  );
}

/** Runs one node on this thread. A failure is in `problems`. */
export async function tryNode(
  type: string,
  params: Record<string, unknown>,
  inputs: Parameters<typeof portValues>[0] = {},
  folder?: string,
  compiled?: object,
) {
  const definition = registry.get(type);
  const { output, problems } = await execute(
    definition,
    { ...parseParams(definition, params), ...compiled },
    portValues(inputs),
    createTestContext(folder),
  );
  return { ...output, table: output?.tables?.table, problems, failed: !output };
}

/** Like `tryNode`, but a failure throws. */
export async function runNode(...args: Parameters<typeof tryNode>) {
  const outcome = await tryNode(...args);
  if (outcome.failed) throw new Error(`${args[0]} failed: ${outcome.problems[0].message}`);
  return outcome;
}

/** Runs a whole pipeline on this thread, without a build. */
export function runNodes(
  nodes: PipelineNode[],
  folder = process.cwd(),
  head = 10,
  cache = new ResultCache(Infinity),
) {
  const runner = async (node, inputs, _onUpdate, memo) => {
    const execution = await execute(registry.get(node.type), node.params, inputs, {
      ...createTestContext(folder),
      memo,
    });
    return { ...execution, seconds: 0, bytes: 0 };
  };
  const plan = compile({ kindling: 1, nodes }, folder, registry);
  return new Run(plan, registry, cache, runner, {
    writes: true,
    views: true,
    head,
  }).finish();
}

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'kindling-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
