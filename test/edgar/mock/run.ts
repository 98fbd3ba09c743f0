import { parseArgs } from 'node:util';
import { systemClock, todayOn } from '@notchwatch/runtime';
import { startMockEdgar } from './server.ts';

const { values } = parseArgs({ options: { port: { type: 'string', default: '7420' } } });
const { url } = await startMockEdgar(() => todayOn(systemClock), {
  port: Number(values.port),
  heard: ({ status, path }) => console.log(status, path),
});

console.log(`A mock EDGAR with invented filers is on ${url}. In another terminal:

  export NOTCHWATCH_EDGAR_URL=${url} NOTCHWATCH_EDGAR_POLL_SECONDS=5
  notchwatch follow S000900001 S000900002 --contact "Example Capital ops@example.com" --learn-ratings
  notchwatch start

Then make something happen: curl -X POST ${url}/mock/downgrade (or n-cr, unreadable, down, up).
`);
