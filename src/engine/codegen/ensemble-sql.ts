import { pluralize } from '../../shared/wording';
import { LEAF, type Ensemble, type Margin, type Tree } from '../learn/boosting/ensemble';
import { countCategories, type Input } from '../learn/boosting/inputs';
import { arraySql, bindName, marginSql, numberSql, oddsSql, softmaxSql } from './spark-sql';
import { unsupported } from './unsupported';
import { WORKING_COLUMNS } from './working-columns';

const SLOTS = WORKING_COLUMNS.slots;
/** More would make a script of tens of megabytes. */
const MAX_NODES = 500_000;

/** Spark parses one long text far faster than as many literals, and folds it to a constant. */
function constantSql(values: number[], type: 'int' | 'double'): string {
  return `CAST(split('${values.join()}', ',') AS array<${type}>)`;
}

function inputSql(input: Input): string {
  if (input.kind === 'number') return `${SLOTS}[${input.slot}]`;
  if (input.kind === 'index') return `least(${SLOTS}[${input.slot}], ${numberSql(input.count)})`;
  const cases = input.slots.map((slot, category) => {
    const [on, off] = [input.on[category], input.off[category]];
    const test = `${SLOTS}[${slot}] ${on > off ? '>' : '<'} ${numberSql((on + off) / 2)}`;
    return `WHEN ${test} THEN ${numberSql(category)}`;
  });
  return `CASE ${cases.join(' ')} ELSE ${numberSql(input.slots.length)} END`;
}

function measureDepth(tree: Tree, node = 0): number {
  if (tree.input[node] === LEAF) return 0;
  return 1 + Math.max(measureDepth(tree, node + 1), measureDepth(tree, tree.right[node]));
}

/** Walks each tree through tables of all nodes. A leaf leads to itself. It reads `inputs`. */
function treeSumSql(trees: Tree[], inputs: Input[]): string {
  const lists = Array.from({ length: 6 }, (): number[] => []);
  const [roots, asked, values, lefts, rights, setStarts] = lists;
  const members = [0];
  for (const tree of trees) {
    const root = asked.length;
    roots.push(root);
    tree.input.forEach((position, node) => {
      const input = position === LEAF ? undefined : inputs[position];
      asked.push(input ? position : 0);
      values.push(tree.value[node]);
      lefts.push(root + node + (input ? 1 : 0));
      rights.push(root + (input ? tree.right[node] : node));
      setStarts.push(input && input.kind !== 'number' ? members.length : 0);
      if (!input || input.kind === 'number') return;
      const set = new Set(tree.sets?.[tree.value[node]]);
      for (let own = 0; own < countCategories(input); own++) members.push(+set.has(own));
    });
  }
  const lookUp = (list: number[], at = 'n'): string => `${constantSql(list, 'int')}[${at}]`;
  const value = `${constantSql(values, 'double')}[n]`;
  const isMember = `${lookUp(members, `${lookUp(setStarts)} + int(x)`)} = 1`;
  const test =
    members.length > 1
      ? `IF(${lookUp(setStarts)} > 0, ${isMember}, x <= ${value})`
      : `x <= ${value}`;
  const step = bindName(
    `inputs[${lookUp(asked)}]`,
    'x',
    `IF(${test}, ${lookUp(lefts)}, ${lookUp(rights)})`,
  );
  const depths = trees.map((tree) => measureDepth(tree));
  const steps = `array_repeat(0, ${lookUp(depths, 'tree')})`;
  const leaf = `aggregate(${steps}, root, (n, unused) -> ${step}, n -> ${value})`;
  const leaves = `transform(${constantSql(roots, 'int')}, (root, tree) -> ${leaf})`;
  return `aggregate(${leaves}, 0D, (sum, own) -> sum + own)`;
}

function sumSql({ intercept, coefficients, ramps = [], trees }: Margin, inputs: Input[]): string {
  const terms = [coefficients ? marginSql({ intercept, coefficients }) : numberSql(intercept)];
  const parts = ramps.map(
    ({ slot, low, high, slope }) =>
      `${numberSql(slope)} * least(greatest(${SLOTS}[${slot}], ${numberSql(low)}), ${numberSql(high)})`,
  );
  if (parts.length > 0) terms.push(`aggregate(${arraySql(parts)}, 0D, (sum, own) -> sum + own)`);
  if (trees.length > 0) terms.push(treeSumSql(trees, inputs));
  return `(${terms.join(' + ')})`;
}

/** Spark SQL for what `scoreEnsemble` gives. */
export function ensembleSql({ link, inputs, margins }: Ensemble): string {
  const asked = margins.flatMap(({ trees }) => trees.flatMap(({ input }) => input));
  if (asked.length > MAX_NODES)
    unsupported(
      `Spark cannot score a saved model whose trees have more than ${pluralize(MAX_NODES, 'node')}.`,
    );
  const used = new Set(asked);
  if (
    inputs.some((input, position) => used.has(position) && input.kind === 'number' && input.hasGaps)
  ) {
    unsupported(
      'Spark cannot score these saved trees: they treat missing values apart, and a vector on Spark has none. ' +
        'Put Impute before the features and train again, or score on the embedded engine.',
    );
  }
  const sums = margins.map((margin) => sumSql(margin, inputs));
  const scores = {
    identity: () => arraySql(sums),
    log: () => arraySql([`exp${sums[0]}`]),
    logit: () => oddsSql(sums),
    softmax: () => softmaxSql(sums),
  }[link]();
  const values = inputs.map((input, position) => (used.has(position) ? inputSql(input) : 0));
  return bindName(arraySql(values), 'inputs', scores);
}
