import { join } from 'node:path';
import { Engine } from '../engine/runtime/engine';

export interface Places {
  examples: string;
  /** Kindling's own files: the recent list, unsaved work, unpacked archives. */
  data: string;
  /** Where dialogs start. */
  home: string;
  /** Under `serve`, the folder that no pipeline and no dialog may leave. */
  boundary?: string;
}

/** What all windows share. One engine means one memory budget. */
export class App {
  readonly engine: Engine;
  readonly places: Places;

  constructor(packageFolder: string, places: Omit<Places, 'examples'>) {
    this.engine = new Engine({ workerFile: join(packageFolder, 'out/engine/worker.js') });
    this.places = { ...places, examples: join(packageFolder, 'resources/examples') };
  }
}
