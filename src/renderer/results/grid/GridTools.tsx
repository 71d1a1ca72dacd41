import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button, SearchInput } from '../../ui';

interface Props {
  search: string;
  onSearch(text: string): void;
  onExport(): void;
}

export function GridTools({ search, onSearch, onExport }: Props): ReactElement {
  return (
    <div className="grid-tools">
      <SearchInput
        label="Search rows"
        value={search}
        maxLength={1000}
        onChange={({ target }) => onSearch(target.value)}
      />
      <Button
        size="small"
        icon={Download}
        title="Save all rows of this table as a file"
        onClick={onExport}
      >
        Export all rows
      </Button>
    </div>
  );
}
