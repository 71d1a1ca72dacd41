import type { NodeSpec } from '../../engine/nodes/catalogue';
import { sectionsWith, type CatalogueSection } from '../state/catalogue';

/** What people call these nodes in other tools. */
const OTHER_NAMES = new Map([
  ['load', 'read open import csv excel parquet json data file'],
  ['save', 'write export csv excel parquet'],
  ['filter', 'where rows'],
  ['derive', 'calculate compute mutate withcolumn'],
  ['impute', 'fillna null missing'],
  ['drop-missing', 'dropna null'],
  ['aggregate', 'group by groupby summarise summarize'],
  ['join', 'merge lookup'],
  ['append', 'union concatenate'],
  ['plot', 'chart graph histogram scatter'],
  ['one-hot', 'dummy dummies'],
  ['standard-scaler', 'normalise normalize standardize'],
  ['split', 'train test partition'],
  ['gradient-boosting', 'gbt xgboost lightgbm'],
  ['evaluate-classifier', 'roc auc confusion score'],
  ['tune', 'grid search cross validation hyperparameter'],
]);

const wordsOf = (text: string): string[] =>
  text
    .toLowerCase()
    .split(/[\s-]+/)
    .filter(Boolean);

/** 0 for no match. A title counts for more than another name, and that for more than the help. */
function scoreOf(spec: NodeSpec, query: string): number {
  const wanted = wordsOf(query);
  const texts = [spec.help, OTHER_NAMES.get(spec.type) ?? '', `${spec.title} ${spec.type}`];
  const rankOf = (word: string): number =>
    1 + texts.findLastIndex((text) => wordsOf(text).some((each) => each.startsWith(word)));
  const names = [spec.title, spec.type].map((name) => wordsOf(name).join(' '));
  if (names.includes(wanted.join(' '))) return 5;
  return names[0].startsWith(wanted.join(' ')) ? 4 : Math.min(...wanted.map(rankOf));
}

/** By category, or best first once something is typed. */
export function searchNodes(
  query: string,
  fits: (spec: NodeSpec) => boolean = () => true,
): CatalogueSection[] {
  const sections = sectionsWith(fits);
  if (wordsOf(query).length === 0) return sections;
  const nodes = sections
    .flatMap((section) => section.nodes)
    .filter((spec) => scoreOf(spec, query) > 0)
    .sort((a, b) => scoreOf(b, query) - scoreOf(a, query));
  return nodes.length > 0 ? [{ title: 'Matches', nodes }] : [];
}
