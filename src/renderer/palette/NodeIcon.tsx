import { ArrowDownUp, Axis3d, Binary, Blend, Box, CircleDashed, CircleHelp, ChartColumn, ChartScatter, ChartSpline, Columns3, Combine, CopyMinus, Database, Dices, Eraser, FileInput, FileOutput, Funnel, GitFork, Grid2x2, Grid3x3, Lightbulb, ListChecks, ListOrdered, ListPlus, PackageCheck, PackageOpen, PaintBucket, PencilLine, Percent, Repeat, Ruler, Scale, Scaling, Shapes, Sigma, Slash, SlidersHorizontal, Sparkles, Split, SquareFunction, Superscript, TableProperties, Tags, Target, Trees, TrendingUp, Trophy, Zap, ChartNoAxesColumn, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { specOf } from '../state/catalogue';
import './node-icon.css';

const ICONS = new Map<string, LucideIcon>(Object.entries({
  load: FileInput, save: FileOutput, 'save-model': PackageCheck, 'load-model': PackageOpen,
  select: Columns3, rename: PencilLine, cast: Repeat, filter: Funnel, derive: SquareFunction, 'drop-missing': Eraser, 'drop-duplicates': CopyMinus, impute: PaintBucket, sort: ArrowDownUp, aggregate: Sigma, join: Blend, append: ListPlus, sql: Database,
  describe: TableProperties, crosstab: Grid2x2, correlate: Grid3x3, plot: ChartColumn,
  'string-indexer': ListOrdered, 'index-to-string': Tags, 'one-hot': Binary, bucketize: ChartNoAxesColumn,
  assemble: Combine, formula: Superscript, 'standard-scaler': Scaling, 'min-max-scaler': Ruler, pca: Axis3d, 'select-features': ListChecks,
  split: Split, 'class-weights': Scale, resample: Dices,
  'linear-regression': TrendingUp, 'logistic-regression': ChartSpline, 'decision-tree': GitFork, 'random-forest': Trees, 'gradient-boosting': Zap, 'naive-bayes': Percent, 'linear-svm': Slash, 'k-means': Shapes,
  predict: Sparkles, 'evaluate-classifier': Target, 'evaluate-regressor': ChartScatter, 'evaluate-clusters': CircleDashed, explain: Lightbulb, 'compare-models': Trophy, tune: SlidersHorizontal,
}));

/** A tile in the colour of the node's category. */
export function NodeIcon({ type }: { type: string }): ReactNode {
  const category = specOf(type)?.category;
  const Icon = ICONS.get(type) ?? (category ? Box : CircleHelp);
  return (
    <span className="node-icon" data-category={category}>
      <Icon aria-hidden />
    </span>
  );
}
