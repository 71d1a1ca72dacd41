import { Copy } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { Exported } from '../../engine/spark/engine';
import { host } from '../state/bridge';
import { currentPipeline } from '../state/document';
import { toBase64 } from '../state/exports';
import { useFiles } from '../state/files';
import { Button, Dialog, EmptyState, ProblemList, Tabs, toast, toastError } from '../ui';
import { PythonText } from './PythonText';

const PARTS = [
  { id: 'pipeline', title: 'Pipeline' },
  { id: 'whole', title: 'With imports and helpers' },
];

async function save(extension: string, text: string): Promise<void> {
  const name = `${useFiles.getState().name.replace(/\.kindling$/, '')}.${extension}`;
  const path = await host.request('saveExport', { name, base64: await toBase64(new Blob([text])) });
  if (path !== null) toast(`Saved ${path}`);
}

async function copy(text: string): Promise<void> {
  await navigator.clipboard.writeText(text);
  toast('Copied the whole script.');
}

function Script({ script, errors, omitted }: Exported): ReactNode {
  const [part, setPart] = useState('pipeline');
  const problems = [...errors, ...omitted].map(({ node, problem }) => ({
    ...problem,
    message: `${node}: ${problem.message}`,
  }));
  const start = part === 'whole' ? 0 : script.indexOf('\n# %% Session\n') + 1;
  return (
    <>
      <ProblemList problems={problems} />
      <Tabs
        label="Part of the script"
        look="segments"
        tabs={PARTS}
        value={part}
        onChange={setPart}
      />
      <PythonText key={part} code={script.slice(start)} label="PySpark script" />
    </>
  );
}

export function CodeDialog({ onClose }: { onClose(): void }): ReactNode {
  const [exported, setExported] = useState<Exported>();
  const [failure, setFailure] = useState<string>();
  useEffect(() => {
    host
      .request('sparkCode', { pipeline: currentPipeline() })
      .then(setExported, (error: Error) => setFailure(error.message));
  }, []);
  const { script = '', notebook = '', errors } = exported ?? {};
  const disabled = errors?.length !== 0;
  const footer = (
    <>
      <Button
        className="spark-aside"
        icon={Copy}
        disabled={disabled}
        onClick={() => copy(script).catch(toastError)}
      >
        Copy
      </Button>
      <Button disabled={disabled} onClick={() => save('ipynb', notebook).catch(toastError)}>
        Save notebook…
      </Button>
      <Button
        variant="primary"
        disabled={disabled}
        onClick={() => save('py', script).catch(toastError)}
      >
        Save script…
      </Button>
    </>
  );
  return (
    <Dialog
      title="PySpark code"
      description="The code that a run on Spark executes. It also runs on its own, under spark-submit or in a notebook."
      width={900}
      footer={footer}
      onClose={onClose}
    >
      <div className="spark-code">
        {exported ? (
          <Script {...exported} />
        ) : (
          <EmptyState title={failure ? 'There is no code to show' : 'Writing the code…'}>
            {failure}
          </EmptyState>
        )}
      </div>
    </Dialog>
  );
}
