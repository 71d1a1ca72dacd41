import type { Pipeline } from '../../shared/pipeline';
import { getFileName } from '../state/files';
import { findNode, findReachable } from '../state/graph';

/** The files and database tables that a node's rows come from. Empty if there are none. */
export function nameSources(pipeline: Pipeline, id: string): string {
  const names = [...findReachable(pipeline, id, 'inputs')].flatMap((above) => {
    const { type, params = {} } = findNode(pipeline, above) ?? {};
    if (type !== 'load' && type !== 'database') return [];
    const file = typeof params.path === 'string' ? getFileName(params.path) : undefined;
    return (
      [file, params.sheet, params.table].filter((part) => typeof part === 'string').join(': ') || []
    );
  });
  return [...new Set(names)].join(' + ');
}
