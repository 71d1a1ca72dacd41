import { ChevronRight, File, Folder } from 'lucide-react';
import { Fragment, useEffect, useState, type ReactNode } from 'react';
import type { FolderListing } from '../../host/file-protocol';
import type { FileQuestion } from '../../host/shell';
import { host } from '../state/bridge';
import { Button, Checkbox, Dialog, formatBytes, TextInput, toastError } from '../ui';

type Entry = FolderListing['entries'][number];

interface PickerProps {
  question: FileQuestion;
  onAnswer(path: string | null): void;
}

function foldersFirst(a: Entry, b: Entry): number {
  const byKind = Number(b.isFolder) - Number(a.isFolder);
  return byKind || a.name.localeCompare(b.name, undefined, { numeric: true });
}

/** The Open and Save dialogs under `serve`. The host confines them to the served folder. */
export function FilePicker({ question, onAnswer }: PickerProps): ReactNode {
  const { title, access, extensions, isFolder } = question;
  const [folder, setFolder] = useState(question.folder);
  const [listing, setListing] = useState<FolderListing>({ trail: [], entries: [] });
  const [name, setName] = useState(question.name ?? '');
  const [showsAll, setShowsAll] = useState(extensions.length === 0);

  useEffect(() => {
    host.request('listFolder', { path: folder }).then(setListing, toastError);
  }, [folder]);

  const fits = (entry: Entry): boolean =>
    showsAll || entry.isFolder || extensions.some((end) => entry.name.toLowerCase().endsWith(end));
  const entries = listing.entries.filter(fits).sort(foldersFirst);

  return (
    <Dialog
      title={title}
      width={600}
      onClose={() => onAnswer(null)}
      footer={
        <>
          <Checkbox
            className="file-footnote"
            label="Show all files"
            checked={showsAll}
            onChange={setShowsAll}
          />
          <Button onClick={() => onAnswer(null)}>Cancel</Button>
          <Button
            variant="primary"
            type="submit"
            form="file-picker"
            disabled={!isFolder && !name.trim()}
          >
            {isFolder ? 'Use this folder' : access === 'read' ? 'Open' : 'Save'}
          </Button>
        </>
      }
    >
      <form
        id="file-picker"
        className="file-form"
        onSubmit={(event) => {
          event.preventDefault();
          onAnswer(`${listing.trail.at(-1)?.path ?? folder}/${name.trim()}`);
        }}
      >
        <nav className="file-trail" aria-label="Folder">
          {listing.trail.map(({ name, path }, depth) => (
            <Fragment key={path}>
              {depth > 0 && <ChevronRight size={13} aria-hidden />}
              <Button variant="quiet" size="small" onClick={() => setFolder(path)}>
                {name}
              </Button>
            </Fragment>
          ))}
        </nav>
        <div className="file-list file-picker-list">
          {entries.map((entry) => (
            <button
              key={entry.path}
              type="button"
              className="file-row"
              disabled={isFolder && !entry.isFolder}
              aria-current={entry.name === name}
              onClick={() => (entry.isFolder ? setFolder(entry.path) : setName(entry.name))}
              onDoubleClick={() => !entry.isFolder && onAnswer(entry.path)}
            >
              {entry.isFolder ? <Folder size={15} aria-hidden /> : <File size={15} aria-hidden />}
              <span className="file-row-text truncate">{entry.name}</span>
              {!entry.isFolder && <span className="muted">{formatBytes(entry.bytes)}</span>}
            </button>
          ))}
          {entries.length === 0 && (
            <p className="muted file-row">This folder has no matching files.</p>
          )}
        </div>
        <TextInput
          aria-label={isFolder ? 'Pattern' : 'File name'}
          placeholder={isFolder ? 'All files, or a pattern such as sales-*.csv' : 'File name'}
          autoFocus
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
      </form>
    </Dialog>
  );
}
