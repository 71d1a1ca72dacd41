import {
  snippetCompletion,
  type Completion,
  type CompletionSource,
} from '@codemirror/autocomplete';
import type { ColumnSummary } from '../../../engine/pipeline/check';
import type { FunctionHelp } from '../../../engine/sql/expressions/functions/definition';
import { sqlName } from '../../state/sql/names';

const EXPRESSION_WORDS =
  'AND,OR,NOT,IN,LIKE,ILIKE,BETWEEN,IS NULL,IS NOT NULL,NULL,TRUE,FALSE,WHEN,THEN,ELSE,END';
const QUERY_WORDS =
  'SELECT,FROM,WHERE,GROUP BY,HAVING,ORDER BY,LIMIT,JOIN,LEFT JOIN,ON,USING,AS,WITH,UNION ALL,DISTINCT,DESC,OVER,PARTITION BY';
const QUERY_FUNCTIONS = [
  'count',
  'sum',
  'avg',
  'min',
  'max',
  'median',
  'stddev',
  'round',
  'coalesce',
];
const QUOTED = /'[^']*'|"[^"]*"|(['"][^]*$)/g;

function keywords(list: string): Completion[] {
  return [
    ...list.split(',').map((label) => ({ label, boost: -1 })),
    snippetCompletion('CASE WHEN ${condition} THEN ${a} ELSE ${b} END', {
      label: 'CASE',
      boost: -1,
    }),
    snippetCompletion('CAST(${value} AS ${number})', { label: 'CAST', boost: -1 }),
  ];
}

function completeName(name: string, detail: string): Completion {
  return { label: name, apply: sqlName(name), detail, type: 'name', boost: 50 };
}

export function expressionCompletions(
  columns: ColumnSummary[],
  functions: FunctionHelp[],
): Completion[] {
  return [
    ...columns
      .filter(({ type }) => type !== 'vector')
      .map(({ name, type }) => completeName(name, type)),
    ...functions.map(({ names: [label], parameters, help }) =>
      snippetCompletion(parameters ? `${label}(\${})` : `${label}()`, {
        label,
        detail: `(${parameters})`,
        info: help,
      }),
    ),
    ...keywords(EXPRESSION_WORDS),
  ];
}

export function queryCompletions(tables: Record<string, ColumnSummary[]>): Completion[] {
  const columns = new Map(
    Object.values(tables).flatMap((own) => own.map(({ name, type }) => [name, type])),
  );
  return [
    ...Object.keys(tables).map((name) => completeName(name, 'table')),
    ...[...columns].map(([name, type]) => completeName(name, type)),
    ...QUERY_FUNCTIONS.map((label) =>
      snippetCompletion(`${label}(\${})`, { label, detail: '(…)' }),
    ),
    ...keywords(`${QUERY_WORDS},${EXPRESSION_WORDS}`),
  ];
}

/** Offers nothing within text, and only names within double quotes. */
export function createCompletionSource(completions: () => Completion[]): CompletionSource {
  return (context) => {
    const { state, pos } = context;
    const open = [...state.sliceDoc(0, pos).matchAll(QUOTED)].at(-1)?.[1];
    if (open?.startsWith("'")) return null;
    if (open) {
      const names = completions().filter(({ type }) => type === 'name');
      const options = names.map((name) => {
        const inside = name.label.replaceAll('"', '""');
        return { ...name, apply: state.sliceDoc(pos, pos + 1) === '"' ? inside : `${inside}"` };
      });
      return { from: pos - open.length + 1, options };
    }
    const word = context.matchBefore(/[\p{L}\p{N}_]+/u);
    if (word ? /^\d/.test(word.text) : !context.explicit) return null;
    return { from: word?.from ?? pos, options: completions() };
  };
}
