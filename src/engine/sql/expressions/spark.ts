import type { Field, Schema, ValueType } from '../../table/types';
import { quoteSparkName } from '../quote';
import { castExpression, checkExpression, type Expression } from './check';
import { writeSql } from './write-sql';

/** The name that a column has on Spark. */
type GetSparkName = (name: string) => string;

function sparkSql({ tree }: Expression, getName: GetSparkName = (name) => name): string {
  const sql = writeSql(tree, 'spark', (name) => quoteSparkName(getName(name)));
  if (tree.type === 'timestamp') return `CAST(${sql} AS TIMESTAMP_NTZ)`;
  // SQL that starts with a bracket is enclosed by it.
  return sql.startsWith('(') ? sql.slice(1, -1) : sql;
}

/** Spark SQL with the meaning that the expression has here, in a session whose zone is UTC. */
export function sparkExpression(text: string, schema: Schema, getName?: GetSparkName): string {
  return sparkSql(checkExpression(text, schema), getName);
}

export function sparkCast(field: Field, type: ValueType, getName?: GetSparkName): string {
  return sparkSql(castExpression(field, type), getName);
}
