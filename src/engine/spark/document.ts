import type { Pipeline } from '../../shared/pipeline';
import { comment, literal } from '../codegen/python';
import { registry } from '../nodes/registry';
import { linksOf, writesFile } from '../pipeline/plan';
import { PYSPARK_VERSION } from './environment';
import { requirementsOf } from './library';
import type { Cell } from './writer';

interface Section {
  title: string;
  code: string;
}

/** What makes Spark treat names, times and faulty values as the embedded engine does. */
const SETTINGS = {
  'spark.sql.caseSensitive': 'true',
  'spark.sql.ansi.enabled': 'true',
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.legacy.timeParserPolicy': 'CORRECTED',
  'spark.sql.variable.substitute': 'false',
};

/** It names no master: that comes from spark-submit, the notebook or the run. */
export function sessionCode(name: string | undefined): string {
  const lines = Object.entries(SETTINGS).map(
    ([key, value]) => `    .config(${literal(key)}, ${literal(value)})`,
  );
  const start = `    SparkSession.builder.appName(${literal(name ?? 'Kindling')})`;
  return ['spark = (', start, ...lines, '    .getOrCreate()', ')'].join('\n');
}

/** Spark computes nothing that is not asked for, so a table that ends a branch is shown. */
function withTableShown({ node, placed, code }: Cell, read: Set<string>): string {
  const table = placed?.output.tables?.table;
  const isSilent = !writesFile(node) && !/^print\(|\.show\(\)$/m.test(code);
  return table && isSilent && !read.has(node.id) ? `${code}\n${table.variable.text}.show()` : code;
}

function sectionsOf(pipeline: Pipeline, cells: Cell[]): Section[] {
  const titles = new Map(pipeline.nodes.map(({ id, title }) => [id, title]));
  const read = new Set(cells.flatMap(({ node }) => linksOf(node).map((link) => link.node)));
  const body = cells
    .filter(({ code }) => code !== '')
    .map((cell) => ({
      title: `${cell.node.id}: ${titles.get(cell.node.id) ?? registry.get(cell.node.type).title}`,
      code: withTableShown(cell, read),
    }));
  const session = { title: 'Session', code: sessionCode(pipeline.name) };
  const { imports, helpers } = requirementsOf(
    [session, ...body].map(({ code }) => code).join('\n'),
  );
  return [
    { title: 'Imports', code: imports },
    { title: 'Helpers, where the pipeline asks for more than MLlib does', code: helpers },
    session,
    ...body,
  ].filter(({ code }) => code !== '');
}

function preface({ name = 'A pipeline' }: Pipeline): string[] {
  return [
    name,
    `Written by Kindling for PySpark ${PYSPARK_VERSION}. It needs only PySpark and NumPy.`,
  ];
}

/** Editors such as VS Code and PyCharm run each `# %%` section as a cell. */
export function scriptText(pipeline: Pipeline, cells: Cell[]): string {
  const sections = sectionsOf(pipeline, cells).map(
    ({ title, code }) => `${comment(`%% ${title}`)}\n${code}`,
  );
  // Python would take "coding: NAME" in the first two lines for the file's encoding.
  const [name, origin] = preface(pipeline).map(comment);
  return `${[origin, '#', name].join('\n')}\n\n${sections.join('\n\n\n')}\n`;
}

/** Users' text stays text in Markdown, which notebooks render with HTML and formulas. */
function markdownText(text: string): string {
  return text
    .replace(/\s+/g, ' ')
    .replace(/[\\`*_[\]<>&$#|~]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function notebookText(pipeline: Pipeline, cells: Cell[]): string {
  const source = (text: string): string[] => text.split(/(?<=\n)/);
  const markdown = (text: string): object => ({ cell_type: 'markdown', source: source(text) });
  const [name, origin] = preface(pipeline);
  const all = [
    markdown(`# ${markdownText(name)}\n\n${origin}`),
    ...sectionsOf(pipeline, cells).flatMap(({ title, code }) => [
      markdown(`## ${markdownText(title)}`),
      { cell_type: 'code', execution_count: null, outputs: [], source: source(code) },
    ]),
  ];
  const notebook = {
    cells: all.map((cell, position) => ({ id: `cell-${position}`, metadata: {}, ...cell })),
    metadata: {
      kernelspec: { display_name: 'Python 3', language: 'python', name: 'python3' },
      language_info: { name: 'python' },
    },
    nbformat: 4,
    nbformat_minor: 5,
  };
  return `${JSON.stringify(notebook, null, 1)}\n`;
}
