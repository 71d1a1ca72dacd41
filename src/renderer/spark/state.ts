import { create } from 'zustand';
import { host } from '../state/bridge';
import { useRun } from '../state/results';
import { setRunner, type Runner } from '../state/run';
import { toast } from '../ui';

/** Failures that the user can fix in the settings. */
const CONNECTION_PROBLEM =
  /^(py(thon|spark)-missing|java-missing|bad-connection|spark-(unreachable|refused))$/;

export const useSparkDialog = create<{ shown?: 'settings' | 'code' }>(() => ({}));

export function showDialog(shown: 'settings' | 'code' | undefined): void {
  useSparkDialog.setState({ shown });
}

const SPARK: Runner = {
  name: 'Spark',
  async run({ pipeline, run }) {
    const report = await host.request('runOnSpark', { pipeline, run });
    const failure = report.problems.find(({ code }) => CONNECTION_PROBLEM.test(code));
    if (!failure) return report;
    const action = { label: 'Spark settings', run: () => showDialog('settings') };
    toast(failure.message, { severity: 'error', action });
    return { ...report, problems: report.problems.filter((problem) => problem !== failure) };
  },
  cancel: () => host.request('cancel', null),
};

export function isOnSpark(): boolean {
  return useRun.getState().runnerName === SPARK.name;
}

export async function switchToSpark(toSpark: boolean): Promise<void> {
  const leaves = isOnSpark() && !toSpark;
  setRunner(toSpark ? SPARK : undefined);
  if (leaves) await host.request('leaveSpark', null);
}
