import { Code, Settings } from 'lucide-react';
import type { Command } from '../state/commands';
import { isOnSpark, showDialog, switchToSpark } from './state';

export const sparkCommands: Command[] = [
  {
    id: 'use-spark',
    title: 'Run on Spark',
    menu: 'Run',
    section: 'spark',
    checked: isOnSpark,
    run: () => switchToSpark(!isOnSpark()),
  },
  {
    id: 'spark-settings',
    title: 'Spark settings…',
    menu: 'Run',
    section: 'spark',
    icon: Settings,
    run: () => showDialog('settings'),
  },
  {
    id: 'spark-code',
    title: 'PySpark code…',
    menu: 'Run',
    section: 'spark',
    icon: Code,
    run: () => showDialog('code'),
  },
];
