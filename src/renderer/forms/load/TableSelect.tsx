import type { ReactNode } from 'react';
import { Button, PlainField, Select } from '../../ui';
import { toList, toText } from '../controls/values';
import type { LoadProps } from './props';

/** The choice among the tables of a SQLite or DuckDB file. */
export function TableSelect({ node, check, setParam }: LoadProps): ReactNode {
  const tables = toList(check?.detected?.tables).map(toText);
  if (tables.length === 0) {
    // The tables are listed only once one of them can be read.
    const isStuck = node.params?.table !== undefined && check?.status === 'error';
    if (!isStuck) return null;
    return <Button onClick={() => setParam('table', undefined)}>Choose another table</Button>;
  }
  return (
    <PlainField id="load-table" label="Table">
      <Select
        id="load-table"
        value={toText(check?.detected?.table)}
        options={tables.map((name) => ({ value: name, label: name }))}
        onChange={(name) => {
          setParam('table', name);
          // They name the columns of the other table.
          setParam('types', undefined);
        }}
      />
    </PlainField>
  );
}
