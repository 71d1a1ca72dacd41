import { didYouMean, formatNames } from '../../../shared/wording';
import { quoteName } from '../quote';
import { listNodes, refuseQuery, spanAt, type Tree } from './query-tree';

const TABLE_FUNCTIONS = ['range', 'generate_series', 'unnest'];
const VOLATILE =
  /^(random|setseed|uuid(v\d)?|gen_random_uuid|now|today|ago|reservoir_quantile|(get_)?current_(local)?(date|time|timestamp)|localtime(stamp)?|transaction_timestamp)$/;
/** These read or change the state of the database or the computer. */
const SYSTEM_FUNCTIONS =
  /^(current_|pg_|duckdb_|txid_|json_(de)?serialize|json_execute)|^(getenv|getvariable|nextval|currval|write_log|sleep_ms|version|stats|in_search_path|get_block_size)$/;

export function getCommonTables(node: Tree): { key: string; value: Tree }[] {
  return (node.cte_map as { map: { key: string; value: Tree }[] } | undefined)?.map ?? [];
}

/** The name as written, with its dots: `split.train` is one table. */
function getTableName(node: Tree): string {
  return [node.catalog_name, node.schema_name, node.table_name].filter(Boolean).join('.');
}

function findViolation(
  node: Tree,
  tables: string[],
  isTable: (name: string) => boolean,
  isColumn: (name: string) => boolean,
): string | undefined {
  const own = `The query can read only the linked tables: ${formatNames(tables)}.`;
  if (node.type === 'SHOW_REF') return own;
  if (node.type === 'TABLE_FUNCTION') {
    const name = String((node.function as Tree).function_name);
    return TABLE_FUNCTIONS.includes(name) ? undefined : `${name} is not allowed. ${own}`;
  }
  if (node.type === 'BASE_TABLE') {
    const name = getTableName(node);
    if (!isTable(name)) return `There is no table "${name}". ${own}${didYouMean(name, tables)}`;
    return node.schema_name ? `Put this name in double quotes: ${quoteName(name)}.` : undefined;
  }
  if (node.sample && (node.sample as { seed: number }).seed < 0) {
    return 'A sample needs a seed to be the same in every run, as in USING SAMPLE 10% (bernoulli, 42).';
  }
  // current_date and its like are parsed as columns.
  const bare = (node.column_names as string[] | undefined)?.join('.').toLowerCase();
  const isKeyword =
    bare !== undefined &&
    /^(current_(date|time|timestamp)|localtime(stamp)?)$/.test(bare) &&
    !isColumn(bare);
  const name = isKeyword ? bare : String(node.function_name ?? '').toLowerCase();
  if (VOLATILE.test(name))
    return `${name} would give a different value in every run. Use a fixed value instead.`;
  return SYSTEM_FUNCTIONS.test(name) ? `${name} is not allowed. ${own}` : undefined;
}

/**
 * Refuses a query that reads anything but the linked tables, or differs between runs. The database
 * is locked as well; this gives the reason while the user types.
 */
export function checkQueryRules(
  query: string,
  tree: Tree,
  tables: string[],
  columns: string[],
): void {
  const nodes = listNodes(tree);
  const among = (names: string[]): ((name: string) => boolean) => {
    const folded = new Set(names.map((name) => name.toLowerCase()));
    return (name) => folded.has(name.toLowerCase());
  };
  const isTable = among([...tables, ...nodes.flatMap(getCommonTables).map(({ key }) => key)]);
  const isColumn = among(columns);
  for (const node of nodes) {
    const violation = findViolation(node, tables, isTable, isColumn);
    if (violation) refuseQuery(violation, spanAt(query, Number(node.query_location)));
  }
}
