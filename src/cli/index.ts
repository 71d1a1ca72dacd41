import { startSpareThread } from '../engine/threads/channel';
import { WORKER_FILE } from '../host/built-files';

// A worker loads as slowly as the program does, so the two load side by side.
if (process.argv[2] === 'run') startSpareThread(WORKER_FILE);

await import('./program');
