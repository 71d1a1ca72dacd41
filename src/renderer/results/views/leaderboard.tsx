import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { leaderboardTable, rankMembers } from '../../../charts/nodes/leaderboard';
import type { Leaderboard } from '../../../engine/nodes/models/views';
import { pluralize } from '../../../shared/wording';
import { Button } from '../../ui';
import { Figures, Picker, usePosition } from '../charts';
import type { ViewActions } from '../kit/view';

interface Props {
  board: Leaderboard;
  /** Absent while the node runs. */
  actions?: ViewActions;
}

function describeProgress({ members, blend, folds, rows }: Leaderboard): string {
  const finished = members.filter(({ scores }) => scores).length;
  if (folds === 0) return 'Not validated';
  const done = blend
    ? pluralize(finished, 'model')
    : `${finished} of ${pluralize(members.length, 'model')}`;
  return `${done} scored on ${pluralize(rows, 'held-out row')} in ${pluralize(folds, 'fold')}`;
}

export function LeaderboardView({ board, actions }: Props): ReactNode {
  const ranked = rankMembers(board);
  const [position, setPosition] = usePosition(ranked.length);
  const { name, node } = ranked.at(position) ?? {};
  return (
    <div className="result-stack result-narrow">
      <div className="result-toolbar">
        <span className="truncate">{describeProgress(board)}</span>
        {actions && node && (
          <>
            <Picker
              label="Model to add"
              names={ranked.map((entry) => entry.name)}
              value={position}
              onChange={setPosition}
            />
            <Button size="small" icon={Plus} onClick={() => actions.addBeside(node, name)}>
              Add as a node
            </Button>
          </>
        )}
      </div>
      <Figures spec={leaderboardTable(board)} actions={actions} />
    </div>
  );
}
