import type { Field, Schema } from '../../table/types';
import { quoteSparkName } from '../quote';
import { castExpression, checkExpression, type Expression } from './check';
import type { ValueType } from './literals';
import { writeSql } from './write-sql';

/** The name that a column has on Spark. */
type NameOf = (name: string) => string;

function sparkSql({ tree }: Expression, nameOf: NameOf = (name) => name): string {
  const sql = writeSql(tree, 'spark', (name) => quoteSparkName(nameOf(name)));
  if (tree.type === 'timestamp') return `CAST(${sql} AS TIMESTAMP_NTZ)`;
  // SQL that starts with a bracket is enclosed by it.
  return sql.startsWith('(') ? sql.slice(1, -1) : sql;
}

/** Spark SQL with the meaning that the expression has here, in a session whose zone is UTC. */
export function sparkExpression(text: string, schema: Schema, nameOf?: NameOf): string {
  return sparkSql(checkExpression(text, schema), nameOf);
}

export function sparkCast(field: Field, type: ValueType, nameOf?: NameOf): string {
  return sparkSql(castExpression(field, type), nameOf);
}
