import { lazy, Suspense, type ReactNode } from 'react';
import { SettingsDialog } from './SettingsDialog';
import { showDialog, useSparkDialog } from './state';

const CodeDialog = lazy(async () => ({ default: (await import('./CodeDialog')).CodeDialog }));
const close = (): void => showDialog(undefined);

export function SparkDialogs(): ReactNode {
  const shown = useSparkDialog((state) => state.shown);
  return (
    <Suspense>
      {shown === 'settings' && <SettingsDialog onClose={close} />}
      {shown === 'code' && <CodeDialog onClose={close} />}
    </Suspense>
  );
}
