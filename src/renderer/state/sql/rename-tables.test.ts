import { expect, it } from 'vitest';
import { catalogue } from '../../../engine/service/catalogue';
import { setCatalogue } from '../catalogue';
import { paste } from '../edits/clipboard';
import { changeId } from '../edits/nodes';
import { renameTables } from './rename-tables';

// The $ marks what is the table; every other "load" only looks like it.
it.each([
  'SELECT load FROM $',
  "SELECT $.load, 'from load' FROM $ WHERE $.x > 1 -- from load",
  'SELECT a, load FROM other, $ ORDER BY a, load',
  'SELECT load.x FROM $ AS load',
  'SELECT load.x FROM other load JOIN $ b USING (a, load)',
  'SELECT extract(year FROM load), a IS DISTINCT FROM load FROM (SELECT a, load FROM $)',
  'FROM ($ JOIN other ON $.a = other.load)',
  'WITH load AS (SELECT 1) SELECT * FROM load',
])('renames the table in %s', (query) => {
  expect(renameTables(query.replaceAll('$', 'load'), [['load', 'load-2']])).toBe(
    query.replaceAll('$', '"load-2"'),
  );
});

it('keeps a query working when an id changes or its nodes are pasted', () => {
  setCatalogue(catalogue());
  const sql = {
    id: 'sql',
    type: 'sql',
    inputs: { tables: ['load'] },
    params: { query: 'FROM "Load"' },
    at: [280, 0],
  };
  const pipeline = { kindling: 1, nodes: [{ id: 'load', type: 'load', at: [0, 0] }, sql] };
  expect(changeId(pipeline, 'load', 'sales').nodes[1].params.query).toBe('FROM sales');
  const { nodes } = paste(pipeline, pipeline, { keepsLinks: true }).pipeline;
  expect([nodes[1].params.query, nodes[3].params.query]).toEqual(['FROM "Load"', 'FROM "load-2"']);
});
