import { Download, LoaderCircle } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { SparkSettings, SparkStatus } from '../../host/spark-protocol';
import { host } from '../state/bridge';
import {
  Button,
  Dialog,
  PlainField,
  ProblemList,
  Select,
  TextInput,
  toastError,
  type ListedProblem,
} from '../ui';

const PLACES = [
  { value: 'local', label: 'This computer, on all its cores' },
  { value: 'master', label: 'A cluster: standalone, YARN or Kubernetes' },
  { value: 'remote', label: 'A Spark Connect server' },
] as const;

interface FieldsProps {
  settings: SparkSettings;
  onChange(settings: SparkSettings): void;
}

function Fields({ settings, onChange }: FieldsProps): ReactNode {
  const bound = (name: Exclude<keyof SparkSettings, 'kind'>): object => ({
    id: `spark-${name}`,
    value: settings[name],
    onChange: ({ target }: { target: { value: string } }) =>
      onChange({ ...settings, [name]: target.value }),
  });
  return (
    <>
      <PlainField id="spark-kind" label="Spark runs on">
        <Select
          id="spark-kind"
          value={settings.kind}
          options={PLACES}
          onChange={(kind) => onChange({ ...settings, kind })}
        />
      </PlainField>
      {settings.kind === 'master' && (
        <PlainField
          id="spark-master"
          label="Master"
          help="Its machines must see the data: use a shared folder or a URI."
        >
          <TextInput
            {...bound('master')}
            placeholder="spark://host:7077, yarn or k8s://https://host:443"
          />
        </PlainField>
      )}
      {settings.kind === 'remote' && (
        <div className="spark-pair">
          <PlainField id="spark-remote" label="Address">
            <TextInput {...bound('remote')} placeholder="sc://host:15002" />
          </PlainField>
          <PlainField id="spark-token" label="Token">
            <TextInput {...bound('token')} type="password" autoComplete="off" />
          </PlainField>
        </div>
      )}
      <PlainField id="spark-properties" label="Spark properties" help="One NAME=VALUE per line.">
        <textarea
          {...bound('properties')}
          className="input spark-properties"
          spellCheck={false}
          placeholder="spark.executor.memory=8g"
        />
      </PlainField>
      <PlainField
        id="spark-python"
        label="Python"
        help="Only if you want your own PySpark 4 instead of Kindling’s."
      >
        <TextInput {...bound('python')} placeholder="The path of a Python program" />
      </PlainField>
    </>
  );
}

export function SettingsDialog({ onClose }: { onClose(): void }): ReactNode {
  const [status, setStatus] = useState<SparkStatus>();
  const [busy, setBusy] = useState<string>();
  const [finding, setFinding] = useState<ListedProblem>();
  useEffect(() => void host.request('sparkStatus', null).then(setStatus, toastError), []);
  if (!status) return null;
  const { settings, pyspark } = status;

  async function attempt(doing: string, work: () => Promise<string | undefined>): Promise<void> {
    setBusy(doing);
    setFinding(undefined);
    try {
      const message = await work();
      if (message) setFinding({ severity: 'note', message });
    } catch (error) {
      setFinding({ severity: 'error', message: (error as Error).message });
    }
    setBusy(undefined);
  }

  async function save(): Promise<boolean> {
    const saved = await host.request('saveSparkSettings', settings);
    if (saved) setStatus(saved);
    return saved !== null;
  }

  const test = (): Promise<void> =>
    attempt('Starting Spark…', async () =>
      (await save()) ? `Spark ${await host.request('testSpark', null)} ran a job.` : undefined,
    );
  const saveAndClose = (): Promise<void> =>
    attempt('Saving…', async () => {
      if (await save()) onClose();
      return undefined;
    });
  const install = (): Promise<void> =>
    attempt('Installing PySpark, which takes a few minutes…', async () => {
      const { pyspark: installed } = await host.request('installPySpark', null);
      setStatus((now) => now && { ...now, pyspark: installed });
      return `PySpark ${installed.version} is installed.`;
    });

  const isBusy = busy !== undefined;
  const footer = (
    <>
      <Button className="spark-aside" disabled={isBusy} onClick={test}>
        Save and test
      </Button>
      <Button onClick={onClose}>Close</Button>
      <Button variant="primary" disabled={isBusy} onClick={saveAndClose}>
        Save
      </Button>
    </>
  );
  return (
    <Dialog
      title="Spark settings"
      description="These stay on this computer. They are never saved in a pipeline or an export."
      width={540}
      footer={footer}
      onClose={onClose}
    >
      <div className="spark-form">
        <Fields settings={settings} onChange={(next) => setStatus({ ...status, settings: next })} />
        {!pyspark.isInstalled && (
          <div className="spark-line">
            <span className="muted">
              Kindling can keep its own PySpark {pyspark.version} (about 1 GB).
            </span>
            <Button icon={Download} disabled={isBusy} onClick={install}>
              Install PySpark
            </Button>
          </div>
        )}
        <div role="status">
          {isBusy && (
            <p className="spark-line muted">
              <LoaderCircle size={15} className="spin" aria-hidden /> {busy}
            </p>
          )}
          <ProblemList problems={finding ? [finding] : []} />
        </div>
      </div>
    </Dialog>
  );
}
