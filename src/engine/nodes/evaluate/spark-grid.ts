import {
  assign,
  Call,
  code,
  construct,
  literal,
  statement,
  type Code,
  type Value,
} from '../../codegen/python';
import type { RefittedChain, WriteContext } from '../../kit/spark-translation';

/** Every argument within some stages, by where it is: "2/learner/regParam". */
type Arguments = Map<string, Value>;

function isCallList(value: unknown): value is Call[] {
  return Array.isArray(value) && value.length > 0 && value.every((item) => item instanceof Call);
}

function collect(value: Value | undefined, path: string, found: Arguments): Arguments {
  if (isCallList(value)) value.forEach((item, i) => collect(item, `${path}/${i}`, found));
  else if (value instanceof Call && value.positional.length === 0) {
    found.set(`${path}/`, value.callee);
    for (const [name, item] of Object.entries({ ...value.implied, ...value.named })) {
      collect(item, `${path}/${name}`, found);
    }
  } else if (value !== undefined) found.set(path, value);
  return found;
}

function listDifferences(a: Arguments, b: Arguments): string[] {
  const text = (value: Value | undefined): string => (value === undefined ? '' : literal(value));
  const paths = new Set([...a.keys(), ...b.keys()]);
  return [...paths].filter((path) => text(a.get(path)) !== text(b.get(path)));
}

interface Axis {
  path: string;
  values: Value[];
}

/** The one argument that each entry of the grid changes, if it is as simple as that. */
function findAxes(stages: Call[][], sizes: number[]): Axis[] | undefined {
  const all = stages.map((chain) => collect(chain, '', new Map()));
  const axes: (Axis & { stride: number })[] = [];
  let stride = all.length;
  for (const size of sizes) {
    stride /= size;
    if (size === 1) continue;
    const along = Array.from({ length: size }, (_, i) => all[i * stride]);
    const [path, ...more] = new Set(along.flatMap((own) => listDifferences(all[0], own)));
    const isArgument = /[a-z]$/i.test(path ?? '') && along.every((own) => own.has(path));
    if (!isArgument || more.length > 0 || axes.some((axis) => axis.path === path)) return undefined;
    axes.push({ path, stride, values: along.map((own) => own.get(path) as Value) });
  }
  const isProduct = all.every((own, position) => {
    const expected = new Map(all[0]);
    for (const axis of axes) {
      expected.set(axis.path, axis.values[Math.floor(position / axis.stride) % axis.values.length]);
    }
    return listDifferences(expected, own).length === 0;
  });
  return isProduct ? axes : undefined;
}

const getParentPath = ({ path }: Axis): string => path.slice(0, path.lastIndexOf('/'));

/** Statements for a `Pipeline` of the chain and for its parameter grid. */
export function buildGridStatements(
  { links, stages }: RefittedChain,
  sizes: number[],
  context: WriteContext,
): string[] {
  const [pipeline, grid] = [context.variable('pipeline'), context.variable('grid')];
  const axes = findAxes(stages, sizes);
  const lines: string[] = [];
  const owners = new Map<string, Code>();

  /** A stage gets a variable where the grid has to name it. */
  const hoist = (value: Value, path: string, id: string): Value => {
    if (isCallList(value)) return value.map((item, i) => hoist(item, `${path}/${i}`, id));
    if (!(value instanceof Call)) return value;
    const named = Object.entries(value.named).map(([name, item]) => [
      name,
      item === undefined ? undefined : hoist(item, `${path}/${name}`, id),
    ]);
    const rebuilt = new Call(value.callee, value.positional, Object.fromEntries(named));
    if (!axes?.some((axis) => getParentPath(axis) === path)) return rebuilt;
    const variable = context.variable([id, ...path.split('/').slice(2)].join(' ') + ' stage');
    owners.set(path, variable);
    lines.push(assign(variable.text, rebuilt));
    return variable;
  };
  const reuseStages = (chain: Call[]): Value[] =>
    chain.map((stage, i) => {
      const { id, variable, written } = links[i];
      const isTuned = axes?.some(({ path }) => path.startsWith(`/${i}/`));
      const isSame = written && !isTuned && literal(written) === literal(stage);
      return isSame && variable ? variable : hoist(stage, `/${i}`, id);
    });

  const sharesSteps =
    links.length > 1 && axes?.some(({ path }) => path.startsWith(`/${links.length - 1}/`));
  const first = reuseStages(stages[0]);
  const entries: [string, Value[]][] = axes
    ? axes.map((axis) => [
        `${owners.get(getParentPath(axis))?.text}.${axis.path.split('/').at(-1)}`,
        axis.values,
      ])
    : [[`${pipeline.text}.stages`, stages.map(reuseStages)]];
  const added = entries.map(([param, values]) =>
    statement('', construct('.addGrid', {}, code(param), values), '    '),
  );
  return [
    ...lines,
    assign(
      pipeline.text,
      construct(sharesSteps ? 'SharingPipeline' : 'Pipeline', { stages: first }),
    ),
    added.length === 0
      ? `${grid.text} = ParamGridBuilder().build()`
      : [`${grid.text} = (`, '    ParamGridBuilder()', ...added, '    .build()', ')'].join('\n'),
  ];
}
