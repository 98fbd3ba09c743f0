import { workerData } from 'node:worker_threads';
import { DRAW_EVERY_MS, lineIn, type LineSettings } from './line.ts';

const { memory, settings } = workerData as { memory: SharedArrayBuffer; settings: LineSettings };
setInterval(lineIn(memory, settings).draw, DRAW_EVERY_MS);
