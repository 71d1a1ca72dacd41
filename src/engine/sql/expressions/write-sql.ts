import type { ValueType } from '../../table/types';
import { quoteSparkText, quoteText } from '../quote';
import { DUCKDB_TYPES } from '../to-duckdb';
import { SPARK_TYPES } from './functions/casts';
import type { Typed } from './typed';

type Engine = 'duckdb' | 'spark';
type TypedLiteral = Typed & { kind: 'literal' };

/** Longer SQL is computed once and named, where a function would otherwise repeat it. */
const MAX_REPEATED_LENGTH = 160;

function duckdbLiteral({ type, value, isCount }: TypedLiteral): string {
  if (type === 'text' && value !== null) return quoteText(value);
  const name = isCount ? 'INT' : DUCKDB_TYPES[type as ValueType];
  return `CAST(${value === null ? 'NULL' : quoteText(value)} AS ${name})`;
}

function sparkLiteral({ type, value, isCount }: TypedLiteral, staysInteger: boolean): string {
  if (value === null) return `CAST(NULL AS ${isCount ? 'INT' : SPARK_TYPES[type as ValueType]})`;
  if (type === 'text') return quoteSparkText(value);
  if (type === 'date' || type === 'timestamp') return `${SPARK_TYPES[type]} '${value}'`;
  if (type === 'number') return `${value}D`;
  return type === 'integer' && staysInteger && !isCount ? `${value}L` : value;
}

function bindVariable(engine: Engine, name: string, value: string, body: string): string {
  return engine === 'spark'
    ? `transform(array(${value}), ${name} -> ${body})[0]`
    : `list_transform([${value}], lambda ${name}: ${body})[1]`;
}

/** `columnSql` gives the quoted name that a column has in the engine. */
export function writeSql(tree: Typed, engine: Engine, columnSql: (name: string) => string): string {
  let variables = 0;
  const write = (node: Typed, staysInteger: boolean): string => {
    if (node.kind === 'fixed') return node.value;
    if (node.kind === 'column') return columnSql(node.name);
    if (node.kind === 'literal') {
      return engine === 'spark' ? sparkLiteral(node, staysInteger) : duckdbLiteral(node);
    }
    const writer = node.translation[engine];
    const args = node.args.map((arg) => write(arg, node.type === 'integer'));
    const bindings: [name: string, value: string][] = [];
    // No function repeats the items of a list, and a list may be long.
    for (const [i, sql] of args.slice(0, 3).entries()) {
      if (node.args[i].kind !== 'call' || sql.length <= MAX_REPEATED_LENGTH) continue;
      const name = `kindling_${++variables}_`;
      if (writer(...args.with(i, name)).split(name).length <= 2) continue;
      bindings.push([name, sql]);
      args[i] = name;
    }
    return bindings.reduce(
      (body, [name, sql]) => bindVariable(engine, name, sql, body),
      writer(...args),
    );
  };
  return write(tree, true);
}
