import { fileURLToPath } from 'node:url';

// The build puts every chunk beside the worker, in out/engine. The name is not written inside
// `new URL`, where the bundler would take it for an asset.
const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

export const WORKER_FILE = beside('worker.js');
export const PACKAGE_FOLDER = beside('../..');
