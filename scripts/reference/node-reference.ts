import type { Port } from '../../src/engine/kit/definition';
import type { Control, ParamSpec } from '../../src/engine/kit/params';
import { catalogue, type NodeSpec } from '../../src/engine/service/catalogue';

const INTRODUCTION = `# Node reference

\`npm run docs\` generates this page from the node definitions. [The file format](file-format.md) explains links and
column rules, and [the command line](command-line.md) lists each node's result.`;

const code = (text: string): string => `\`${text}\``;

function formatValues(control: Control): string {
  switch (control.kind) {
    case 'number': {
      const { min, max, integer } = control;
      const range =
        max === undefined ? (min === undefined ? '' : `, at least ${min}`) : `, ${min} to ${max}`;
      return (integer ? 'whole number' : 'number') + range;
    }
    case 'choice':
      return control.options.map(({ value }) => code(JSON.stringify(value))).join(', ');
    case 'column':
    case 'columns':
      return control.kind === 'column' ? 'column' : 'columns or a rule';
    case 'list':
      return 'list';
    case 'mapping':
      return `object: column to ${control.options?.map(({ value }) => code(value)).join(', ') ?? 'text'}`;
    case 'replacements':
      return 'object: old value to new value';
    case 'records':
      return `list of objects with ${control.fields.map((field) => `${code(field.name)} (${formatValues(field.control)})`).join(', ')}`;
    case 'grid':
      return 'list of objects with `node`, `param`, `values`';
    case 'cells':
      return 'list of rows, each a list of texts';
    case 'scalar':
      return 'text, number or boolean';
    default:
      return control.kind;
  }
}

function formatRow({ name, label, help, control, required, default: fallback }: ParamSpec): string {
  const shownDefault = required
    ? 'required'
    : fallback === undefined
      ? ''
      : code(JSON.stringify(fallback));
  const cells = [
    code(name),
    formatValues(control),
    shownDefault,
    `${label}. ${help.replaceAll('*', '\\*')}`,
  ];
  return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
}

function formatPorts(ports: Port[]): string {
  return ports.map(({ name, many }) => code(name) + (many ? ' (a list)' : '')).join(', ') || 'none';
}

function formatSection({ type, title, help, inputs, outputs, params }: NodeSpec): string {
  const table = [
    '| Parameter | Values | Default | Meaning |',
    '| --- | --- | --- | --- |',
    ...params.map(formatRow),
  ];
  const parts = [
    `### ${title}: ${code(type)}`,
    help,
    `In: ${formatPorts(inputs)}. Out: ${formatPorts(outputs)}.`,
  ];
  return [...parts, ...(params.length > 0 ? [table.join('\n')] : [])].join('\n\n');
}

export function nodeReferenceText(): string {
  const { categories, nodes } = catalogue();
  const sections = categories.flatMap(({ id, title }) => [
    `## ${title}`,
    ...nodes.filter(({ category }) => category === id).map(formatSection),
  ]);
  return `${[INTRODUCTION, ...sections].join('\n\n')}\n`;
}
