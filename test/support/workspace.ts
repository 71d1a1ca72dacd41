import { mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, onTestFinished } from 'vitest';
import { App } from '../../src/host/editor/app';
import { Workspace } from '../../src/host/editor/workspace';
import { receive } from '../../src/host/handlers/receive';
import { scratchFolder } from './run';

export const PRICES = 'item,price\ntea,3\ncake,5\n';

/** A pipeline that loads one file, and saves it again if `output` is given. */
export function copyPipeline(path: string, output?: string) {
  const save = { id: 'save', type: 'save', inputs: { table: 'load' }, params: { path: output } };
  const load = { id: 'load', type: 'load', params: { path }, at: [0, 0] };
  return { kindling: 1, nodes: output ? [load, { ...save, at: [300, 0] }] : [load] };
}

/** A new folder with these files; objects are written as JSON. */
export function folderWith(files: Record<string, string | object> = {}) {
  const root = realpathSync(scratchFolder());
  const at = (name = '') => join(root, name);
  const write = (name: string, contents: string | object) => {
    mkdirSync(dirname(at(name)), { recursive: true });
    const isRaw = typeof contents === 'string' || contents instanceof Uint8Array;
    writeFileSync(at(name), isRaw ? contents : JSON.stringify(contents));
  };
  for (const [name, contents] of Object.entries(files)) write(name, contents);
  return { at, write, read: (name: string) => readFileSync(at(name), 'utf8') };
}

/** Gives a function that opens windows as a page would drive them, on one engine. */
export function windowOpener() {
  const { engine } = new App(process.cwd(), { data: '', home: '' });
  afterAll(() => engine.close());

  return async (root: string, file?: string, boundary?: string) => {
    const places = { data: join(root, 'user-data'), home: root, boundary };
    const app = Object.assign(new App(process.cwd(), places), { engine });
    const user = { picks: [] as string[], presses: [] as string[], asked: [] as string[] };
    const shell = {
      pickFile: async () => user.picks.shift(),
      async choose({ message, detail, buttons }) {
        user.asked.push(`${message}\n${detail}`);
        return buttons.indexOf(user.presses.shift() ?? 'Cancel');
      },
    };
    const messages = [];
    const workspace = new Workspace(app, shell, (text) => messages.push(JSON.parse(text)));
    onTestFinished(() => workspace.close());
    let lastId = 0;
    async function request(name: string, args: unknown = null) {
      const id = ++lastId;
      await receive(workspace, JSON.stringify({ id, name, args }));
      const { reply, error } = messages.find((message) => message.id === id);
      if (error) throw new Error(error);
      return reply;
    }
    workspace.fileToOpen = file;
    const { document, notice } = await request('resume');
    return {
      workspace,
      user,
      request,
      document,
      notice,
      events: (name: string) =>
        messages.filter(({ event }) => event === name).map(({ data }) => data),
      edit: (pipeline: object) =>
        request('edited', { id: workspace.document.id, pipeline, isModified: true }),
      save: (pipeline: object, as = false) =>
        request('save', { id: workspace.document.id, pipeline, as }),
      run: (pipeline: object, explicit = true) => request('run', { pipeline, run: 1, explicit }),
    };
  };
}
