import { parentPort } from 'node:worker_threads';
import { answerCalls } from '../threads/channel';
import { handlers } from './handlers';

if (parentPort) answerCalls(parentPort, handlers);
