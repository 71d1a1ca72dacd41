import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { definitionOf } from '../../src/engine/nodes/registry';
import { compile } from '../../src/engine/pipeline/compile';
import type { PipelineNode } from '../../src/engine/pipeline/document';
import { parseParams } from '../../src/engine/pipeline/parse-params';
import { resolveIn } from '../../src/engine/pipeline/paths';
import type { Model } from '../../src/engine/recipe/model';
import { ResultCache } from '../../src/engine/runtime/cache';
import { execute } from '../../src/engine/runtime/execute';
import { Run } from '../../src/engine/runtime/schedule';
import { soloTeam } from '../../src/engine/runtime/team';
import type { Table } from '../../src/engine/table/types';

type Given = Table | Model;

export function surroundings(folder = process.cwd()) {
  const checkCancelled = () => undefined;
  return {
    definitionOf,
    resolvePath: (path: string) => resolveIn(folder, path),
    team: soloTeam({ checkCancelled }),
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
  const definition = definitionOf(type);
  const { output, problems } = await execute(
    definition,
    { ...parseParams(definition, params), ...compiled },
    portValues(inputs),
    surroundings(folder),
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
export function runNodes(nodes: PipelineNode[], folder = process.cwd(), head = 10) {
  const runner = async (node, inputs) => {
    const execution = await execute(
      definitionOf(node.type),
      node.params,
      inputs,
      surroundings(folder),
    );
    return { ...execution, seconds: 0, bytes: 0 };
  };
  const plan = compile({ kindling: 1, nodes }, folder);
  return new Run(plan, new ResultCache(Infinity), runner, {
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
