import type { NodeOutcome } from '../../engine/runtime/report';
import {
  matchesNode,
  type EmbeddedResult,
  type FigureSpec,
  type NodeFigures,
  type NodeKind,
} from '../figures';

const modules = import.meta.glob<{ figures?: NodeFigures | NodeFigures[] }>(
  ['./*.ts', '!./index.ts', '!./*.test.ts'],
  { eager: true },
);
const definitions = Object.values(modules).flatMap(({ figures }) => figures ?? []);

export function findEmbeddedResult(
  node: NodeKind | undefined,
  { view, result }: NodeOutcome,
): EmbeddedResult | undefined {
  const owner = definitions.find((each) => each.embeds && node && matchesNode(each, node));
  return view ? owner?.embeds?.(view as never, result) : undefined;
}

export function buildFigures(
  node: NodeKind | undefined,
  { view, result }: Pick<NodeOutcome, 'view' | 'result'>,
): { figures: FigureSpec[]; coversResult: boolean } {
  const matching = definitions.filter((definition) => node && matchesNode(definition, node));
  const figures = matching
    .flatMap(({ fromView, fromResult }) => [
      ...(view && fromView ? fromView(view as never) : []),
      ...(fromResult?.(result) ?? []),
    ])
    .filter((figure) => figure.kind !== 'bars' || figure.bars.length > 0);
  return {
    figures,
    coversResult: figures.length > 0 && matching.some(({ coversResult }) => coversResult),
  };
}
