import { parentPort, workerData } from 'node:worker_threads';
import { required } from '../../core/basics/collections';
import { work, type WorkOptions } from './work';

// A failure is an unhandled rejection, which the main thread gets as this thread's error. `exit` ends only this thread.
void work(required(parentPort ?? undefined, 'a main thread'), workerData as WorkOptions).then(() => process.exit());
