import { describe } from 'vitest';
import { openBook } from './support/pipeline.ts';
import { timelines } from './timelines/index.ts';

describe('the embedded profile', () => timelines(openBook));
