import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { toCsv, type Rows } from '../../../charts/rows';
import { IconButton, toastError } from '../../ui';
import type { ViewActions } from '../kit/view';

interface Props {
  title: string;
  /** The header first. */
  rows(): Rows;
  actions: ViewActions;
}

export function CsvButton({ title, rows, actions }: Props): ReactNode {
  function save(): void {
    const name = `${title.toLowerCase().replaceAll(' ', '-')}.csv`;
    const contents = new Blob(['\uFEFF', toCsv(rows())], { type: 'text/csv' });
    actions.saveFile(name, contents).catch(toastError);
  }
  return (
    <IconButton icon={Download} size="small" label={`Export ${title} as CSV`} onClick={save} />
  );
}
