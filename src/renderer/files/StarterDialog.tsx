import { LoaderCircle } from 'lucide-react';
import { useEffect, useRef, useState, useTransition, type ReactNode } from 'react';
import type { Assessment, Goal, StarterColumn } from '../../engine/inspect/starter-question';
import { host } from '../state/bridge';
import { reportEdits, showDocument } from '../state/file-actions';
import { getFileName, useFiles } from '../state/files';
import { usePreferences } from '../state/preferences';
import { run } from '../state/run';
import { Button, Dialog, Select } from '../ui';
import { StarterColumns } from './StarterColumns';

const NO = '';

const close = (): void => useFiles.setState({ starterPath: undefined });

interface QuestionsProps {
  goal: Goal;
  assessment: Assessment;
  onChange(goal: Goal): void;
}

/** Asks how to test, where the data suggests that a random split would be too optimistic. */
function Questions({ goal, assessment, onChange }: QuestionsProps): ReactNode {
  const { task, likelyGroup, likelyTimes } = assessment;
  return (
    <>
      <p className="starter-question muted">
        The model will predict {task === 'regression' ? 'a quantity' : 'a category'}.
      </p>
      {likelyGroup !== undefined && (
        <label className="starter-question">
          <span>Several rows share each “{likelyGroup}”. Will the model meet new ones?</span>
          <Select
            value={goal.group ?? NO}
            options={[
              { value: likelyGroup, label: 'Yes: keep their rows together' },
              { value: NO, label: 'No: the same ones again' },
            ]}
            onChange={(group) => onChange({ ...goal, group: group || undefined })}
          />
        </label>
      )}
      {likelyTimes.length > 0 && (
        <label className="starter-question">
          <span>Will the model predict a later time than these rows cover?</span>
          <Select
            value={goal.time ?? NO}
            options={[
              { value: NO, label: 'No: test on random rows' },
              ...likelyTimes.map((value) => ({
                value,
                label: `Yes: test on the latest by ${value}`,
              })),
            ]}
            onChange={(time) => onChange({ ...goal, time: time || undefined })}
          />
        </label>
      )}
    </>
  );
}

export function StarterDialog({ path }: { path: string }): ReactNode {
  const [columns, setColumns] = useState<StarterColumn[]>();
  const [goal, setGoal] = useState<Goal>();
  const [assessment, setAssessment] = useState<Assessment>();
  const [problem, setProblem] = useState<string>();
  const [isBuilding, startBuilding] = useTransition();
  const latestLabel = useRef<string>(undefined);
  const showProblem = (error: Error): void => setProblem(error.message);

  useEffect(() => {
    host.request('starterColumns', { path }).then(setColumns, showProblem);
  }, [path]);

  function chooseLabel(label: string): void {
    latestLabel.current = label;
    setGoal({ label });
    setAssessment(undefined);
    setProblem(undefined);
    host.request('assessGoal', { path, label }).then(
      (found) => {
        if (latestLabel.current !== label) return;
        setAssessment(found);
        setGoal({ label, group: found.likelyGroup });
      },
      (error: Error) => latestLabel.current === label && showProblem(error),
    );
  }

  async function build(): Promise<void> {
    if (!goal || !assessment) return;
    setProblem(undefined);
    await reportEdits();
    const document = await host.request('openStarter', { path, ...goal }).catch(showProblem);
    if (!document) return;
    showDocument(document);
    close();
    if (!usePreferences.getState().autoRun) void run(false);
  }

  return (
    <Dialog
      title="Which column do you want to predict?"
      description={`Kindling prepares the rest of "${getFileName(path)}", finds a good model and tests it on rows that it has not seen. You can change each role afterwards.`}
      width={720}
      onClose={close}
      footer={
        <>
          <Button onClick={close}>Cancel</Button>
          <Button
            variant="primary"
            type="submit"
            form="starter"
            disabled={!assessment || isBuilding}
          >
            {isBuilding ? 'Building…' : 'Build and run'}
          </Button>
        </>
      }
    >
      <form
        id="starter"
        className="file-form"
        onSubmit={(event) => {
          event.preventDefault();
          startBuilding(build);
        }}
      >
        {columns && <StarterColumns columns={columns} label={goal?.label} onChoose={chooseLabel} />}
        <div className="starter-questions">
          {goal && assessment && <Questions {...{ goal, assessment }} onChange={setGoal} />}
          {(!columns || (goal && !assessment)) && !problem && (
            <p className="starter-question muted">
              <LoaderCircle size={15} className="spin" aria-hidden /> Reading the file…
            </p>
          )}
          {problem && (
            <p role="alert" className="file-problem">
              {problem}
            </p>
          )}
        </div>
      </form>
    </Dialog>
  );
}
