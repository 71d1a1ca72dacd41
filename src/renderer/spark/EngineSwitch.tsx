import { Code, Settings, Sparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import { useProblems } from '../state/problems';
import { useRun } from '../state/results';
import { run } from '../state/run';
import { Button, IconButton, Select, toastError } from '../ui';
import { showDialog, switchToSpark } from './state';
import './spark.css';

const ENGINES = [
  { value: 'local', label: 'This computer' },
  { value: 'spark', label: 'Spark' },
] as const;

export function EngineSwitch(): ReactNode {
  const onSpark = useRun((state) => state.runnerName !== undefined);
  const isTooLarge = useProblems().some(({ code }) => code === 'too-large');
  return (
    <div className="engine-switch">
      {isTooLarge && !onSpark && (
        <Button
          icon={Sparkles}
          title="The data is too large for the embedded engine"
          onClick={() =>
            switchToSpark(true)
              .then(() => run())
              .catch(toastError)
          }
        >
          Run on Spark
        </Button>
      )}
      <IconButton icon={Code} label="PySpark code" onClick={() => showDialog('code')} />
      <Select
        aria-label="Engine"
        title="Where the pipeline runs"
        value={onSpark ? 'spark' : 'local'}
        options={ENGINES}
        onChange={(engine) => switchToSpark(engine === 'spark').catch(toastError)}
      />
      {onSpark && (
        <IconButton icon={Settings} label="Spark settings" onClick={() => showDialog('settings')} />
      )}
    </div>
  );
}
