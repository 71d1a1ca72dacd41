import type { Leaderboard } from '../../engine/nodes/models/views';
import { formatMetric, formatPercent } from '../format';
import type { TableRow, TableSpec } from '../spec';

type Entry = Leaderboard['members'][number];

/** The lowest loss first, and last those that are still running. */
export function rankMembers({ members, metrics }: Leaderboard): Entry[] {
  const getLoss = ({ scores }: Entry): number => scores?.[metrics[0].name] ?? Number.MAX_VALUE;
  return members.toSorted((a, b) => getLoss(a) - getLoss(b));
}

export function leaderboardTable(board: Leaderboard): TableSpec {
  const { metrics, blend } = board;
  const formatScores = (scores: Entry['scores']): string[] =>
    metrics.map(({ name }) => formatMetric(name, scores?.[name]));
  const rows = rankMembers(board).map(({ name, scores, weight }): TableRow => ({
    cells: [name, ...formatScores(scores), formatPercent(weight, 0)],
    look: weight === 0 || (!scores && weight === undefined) ? 'muted' : undefined,
  }));
  if (blend) rows.unshift({ cells: ['Blend', ...formatScores(blend), '100%'], look: 'strong' });
  const header = ['Model', ...metrics.map(({ label }) => label), 'Share of the blend'];
  return { kind: 'table', title: 'Leaderboard', header, rows };
}
