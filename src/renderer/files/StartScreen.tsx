import {
  ArrowLeft,
  FilePlus2,
  FolderOpen,
  History,
  Package,
  Table2,
  Workflow,
  type LucideIcon,
} from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import logo from '../../../resources/icons/icon.svg';
import type { Offers } from '../../host/file-protocol';
import { pluralize } from '../../shared/wording';
import { host } from '../state/bridge';
import { loadOffers, open } from '../state/file-actions';
import { useFiles } from '../state/files';
import { startFromData } from '../state/paths';
import { Button, classes, toastError } from '../ui';
import { HostNotice } from './FileNotices';
import { Sketch } from './Sketch';
import './start-screen.css';

const moment = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

interface ActionProps {
  icon: LucideIcon;
  title: string;
  help: string;
  isMain?: boolean;
  onClick(): unknown;
}

function Action({ icon: Icon, title, help, isMain, onClick }: ActionProps): ReactNode {
  return (
    <button className={classes('start-action', isMain && 'start-action-main')} onClick={onClick}>
      <Icon size={20} aria-hidden />
      <span>
        <strong>{title}</strong>
        <small>{help}</small>
      </span>
    </button>
  );
}

function Unsaved({ id, name, time, nodes }: Offers['unsaved'][number]): ReactNode {
  const discard = (): unknown =>
    host.request('discardUnsaved', { id }).then(loadOffers, toastError);
  return (
    <div className="start-unsaved">
      <History size={20} aria-hidden />
      <span className="file-row-text">
        <strong className="truncate">Unsaved work on "{name}"</strong>
        <span className="muted">
          {pluralize(nodes, 'node')}, last changed {moment.format(time)}
        </span>
      </span>
      <Button onClick={discard}>Discard</Button>
      <Button variant="primary" onClick={() => open({ kind: 'unsaved', id })}>
        Recover
      </Button>
    </div>
  );
}

function Recent({ files }: { files: Offers['recent'] }): ReactNode {
  return (
    <section className="start-recent" aria-labelledby="start-recent">
      <h2 id="start-recent">Recent files</h2>
      {files.length === 0 && <p className="muted">Pipelines that you open or save appear here.</p>}
      {files.map(({ path, name, folder }) => {
        const Icon = name.endsWith('.zip') ? Package : Workflow;
        return (
          <button
            key={path}
            className="file-row"
            title={path}
            onClick={() => open({ kind: 'recent', path })}
          >
            <Icon size={16} className="muted" aria-hidden />
            <span className="file-row-text">
              <span className="truncate">{name}</span>
              <small className="muted truncate">{folder}</small>
            </span>
          </button>
        );
      })}
    </section>
  );
}

function Examples({ examples }: Pick<Offers, 'examples'>): ReactNode {
  return (
    <section aria-labelledby="start-examples">
      <h2 id="start-examples">Learn from an example</h2>
      <div className="start-examples">
        {examples.map(({ path, name, description, sketch }) => (
          <button
            key={path}
            className="start-example"
            onClick={() => open({ kind: 'example', path })}
          >
            <Sketch {...sketch} />
            <strong>{name}</strong>
            <span className="muted">{description}</span>
          </button>
        ))}
      </div>
    </section>
  );
}

export function StartScreen(): ReactNode {
  const { id, name, isReady, offers } = useFiles();
  useEffect(() => {
    if (isReady) loadOffers().catch(toastError);
  }, [isReady]);
  // A window that was given a file must not flash this screen first.
  if (!isReady) return null;
  return (
    <main className="start">
      <div className="start-side">
        <header className="start-brand">
          <img src={logo} alt="" width={44} height={44} />
          <h1>Kindling</h1>
          <p className="muted">Machine-learning pipelines by drag and drop.</p>
        </header>
        <div className="start-actions">
          <Action
            isMain
            icon={Table2}
            title="Start from my data"
            help="Pick or drop a file, and the column to predict"
            onClick={startFromData}
          />
          <Action
            icon={FilePlus2}
            title="Empty canvas"
            help="Build a pipeline node by node"
            onClick={() => open({ kind: 'new' })}
          />
          <Action
            icon={FolderOpen}
            title="Open…"
            help="A pipeline, or an archive with its data"
            onClick={() => open({ kind: 'dialog' })}
          />
        </div>
        <Recent files={offers?.recent ?? []} />
        {id && (
          <Button icon={ArrowLeft} onClick={() => useFiles.setState({ showsStart: false })}>
            <span className="truncate">Back to {name}</span>
          </Button>
        )}
      </div>
      <div className="start-main">
        <HostNotice />
        <div className="start-content">
          {offers?.unsaved.map((draft) => (
            <Unsaved key={draft.id} {...draft} />
          ))}
          <Examples examples={offers?.examples ?? []} />
        </div>
      </div>
    </main>
  );
}
