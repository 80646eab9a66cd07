// The main module of a thread that a `Crew` starts.
import { workerData } from 'node:worker_threads';
import { type Board, serve } from './crew.js';
import { loadNative } from './native.js';

const board = workerData as Board;
serve(loadNative(board.file), board);
