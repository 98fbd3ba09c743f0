import { existsSync } from 'node:fs';
import { npm } from './set-up.mjs';

// The tests build the command themselves, but need Prisma's generated client first.
if (!existsSync(new URL('../packages/store/src/generated', import.meta.url))) npm('run', '--silent', 'build');
