import { npm } from './set-up.mjs';

npm('run', '--silent', 'build');
process.argv.splice(2, 0, 'start', '--demo');
await import('../dist/notchwatch.js');
