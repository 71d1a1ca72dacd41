import { readdir, stat } from 'node:fs/promises';
import { basename, join, relative, resolve, sep } from 'node:path';
import { fail } from '../../shared/problems';
import type { BrowserQuestion, FolderListing } from '../file-protocol';
import { isWithin, realPath, staysWithin } from '../files/access';
import { Queue } from '../queue';
import type { ChoiceQuestion, FileQuestion, Shell } from '../shell';

type Answer = string | number | null;

const MAX_ENTRIES = 5000;
const MAX_FOLDERS_SEARCHED = 500;

const isVisible = (name: string): boolean => !name.startsWith('.') && name !== 'node_modules';

/** Dialogs for a page in a browser. Whatever the page answers, it stays in the served folder. */
export class BrowserShell implements Shell {
  private readonly questions = new Queue();
  private awaited?: (answer: Answer) => void;

  constructor(
    private readonly root: string,
    private readonly show: (question: BrowserQuestion) => void,
  ) {}

  async pickFile(question: FileQuestion): Promise<string | undefined> {
    const folder = isWithin(this.root, question.folder) ? question.folder : this.root;
    const answer = await this.ask({ ...question, kind: 'file', folder });
    if (typeof answer !== 'string') return undefined;
    const path = resolve(this.root, answer);
    if (!staysWithin(this.root, path)) this.refuse(answer);
    return path;
  }

  async choose(question: ChoiceQuestion): Promise<number> {
    const answer = await this.ask({ ...question, kind: 'choice' });
    return typeof answer === 'number' ? answer : question.buttons.length - 1;
  }

  answer(answer: Answer): void {
    this.awaited?.(answer);
  }

  async list(wanted: string): Promise<FolderListing> {
    const folder = resolve(this.root, wanted);
    if (!this.holds(folder)) this.refuse(wanted);
    const names = await readdir(folder).catch(() =>
      fail('cannot-read', `The folder "${basename(folder)}" cannot be read.`),
    );
    const entries = names
      .filter(isVisible)
      .slice(0, MAX_ENTRIES)
      .map(async (name) => {
        const path = join(folder, name);
        const found = this.holds(path) && (await stat(path).catch(() => undefined));
        return found ? [{ name, path, isFolder: found.isDirectory(), bytes: found.size }] : [];
      });
    const steps = relative(this.root, folder).split(sep).filter(Boolean);
    const trail = [basename(this.root) || this.root, ...steps].map((name, depth) => ({
      name,
      path: join(this.root, ...steps.slice(0, depth)),
    }));
    return { trail, entries: (await Promise.all(entries)).flat() };
  }

  /** The file with this name, size and time of change, looking in the nearest folders first. */
  async find(name: string, bytes: number, modified: number): Promise<string> {
    const folders = [this.root];
    for (let index = 0; index < Math.min(folders.length, MAX_FOLDERS_SEARCHED); index++) {
      for (const entry of await readdir(folders[index], { withFileTypes: true }).catch(() => [])) {
        const path = join(folders[index], entry.name);
        if (entry.isDirectory() && isVisible(entry.name)) folders.push(path);
        const found = entry.isFile() && entry.name === name && (await stat(path));
        // Browsers round the time.
        if (found && found.size === bytes && Math.abs(found.mtimeMs - modified) < 1000) return path;
      }
    }
    return this.refuse(name);
  }

  private holds(path: string): boolean {
    return isWithin(this.root, path) && isWithin(realPath(this.root), realPath(path));
  }

  private refuse(name: string): never {
    const remedy = `Move it into "${this.root}".`;
    fail('path-not-allowed', `"${name}" is outside the folder that Kindling is serving. ${remedy}`);
  }

  private ask(question: BrowserQuestion): Promise<Answer> {
    return this.questions.run(
      () =>
        new Promise<Answer>((answer) => {
          this.awaited = answer;
          this.show(question);
        }),
    );
  }
}
