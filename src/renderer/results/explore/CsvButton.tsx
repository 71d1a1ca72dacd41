import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton, toastError } from '../../ui';
import { csvOf, type Rows } from '../specs/rows';
import type { ViewActions } from '../view';

interface Props {
  title: string;
  /** The header first. */
  rows(): Rows;
  actions: ViewActions;
}

export function CsvButton({ title, rows, actions }: Props): ReactNode {
  function save(): void {
    const name = `${title.toLowerCase().replaceAll(' ', '-')}.csv`;
    const contents = new Blob(['\uFEFF', csvOf(rows())], { type: 'text/csv' });
    actions.saveFile(name, contents).catch(toastError);
  }
  return (
    <IconButton icon={Download} size="small" label={`Export ${title} as CSV`} onClick={save} />
  );
}
