import { create } from 'zustand';
import { host } from '../bridge';
import { setRunner, useRun, type Runner } from '../state/run';
import { toast } from '../ui';

/** Failures that the settings can mend. */
const OF_THE_CONNECTION =
  /^(py(thon|spark)-missing|java-missing|bad-connection|spark-(unreachable|refused))$/;

export const useSparkDialog = create<{ shown?: 'settings' | 'code' }>(() => ({}));

export function showDialog(shown: 'settings' | 'code' | undefined): void {
  useSparkDialog.setState({ shown });
}

const SPARK: Runner = {
  name: 'Spark',
  async run({ pipeline, run }) {
    const report = await host.request('runOnSpark', { pipeline, run });
    const fault = report.problems.find(({ code }) => OF_THE_CONNECTION.test(code));
    if (!fault) return report;
    const action = { label: 'Spark settings', run: () => showDialog('settings') };
    toast(fault.message, { severity: 'error', action });
    return { ...report, problems: report.problems.filter((problem) => problem !== fault) };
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
