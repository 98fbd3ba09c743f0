import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { AlertJson } from '@notchwatch/api';
import type { Connection } from '@notchwatch/cli';
import { serveApi, type Pipeline } from '@notchwatch/host';
import { sourcesOf } from '../../services/cli/src/sources.ts';
import { webhookReceiver } from '../workflow/receivers.ts';
import { STALE_PRINT } from './surface.ts';

const EXAMPLES = ['funds', 'money-fund', 'sme-cdo', 'structured-repackaged', 'j-reit'];
const PASSWORD = 'an example and no secret';

/** The stale print as two funds, one of them with no assigned rating. */
async function loadStalePrints(admin: Connection): Promise<void> {
  for (const path of STALE_PRINT) {
    const text = readFileSync(path, 'utf8');
    const as = (id: string) => text.replace('"S"', `"${id}"`).replaceAll(/^S,/gm, `${id},`);
    for (const copy of [as('STALE'), as('STALE-UNRATED').replace(', "assignedRating": "AA(fp)"', '')]) {
      const receipt = await admin.ingest(
        [{ name: basename(path), read: async () => Buffer.from(copy) }],
        {},
        { wait: true },
      );
      assert(receipt.accepted, JSON.stringify(receipt));
    }
  }
}

async function handleAlerts(admin: Connection): Promise<void> {
  const handle = async (id: string, operation: string, body = {}) => {
    const { version } = await admin.get<AlertJson>(`/alerts/${id}`);
    await admin.send('POST', `/alerts/${id}/${operation}`, { version, ...body });
  };
  const alerts = await admin.list<AlertJson>('/alerts');
  const [snoozed, resolved, ...others] = alerts.filter(({ subjectId }) => !/^(F1|STALE)/.test(subjectId));
  await handle(snoozed.id, 'snooze', { until: '2027-01-15', reason: 'The next report will tell.' });
  await handle(resolved.id, 'resolve', { note: 'The manager has explained it.' });
  for (const { id } of others) {
    await handle(id, 'comment', { note: 'Two lines,\nand a \\ backslash.' });
    await handle(id, 'assign', { owner: 'Ann' });
    await handle(id, 'acknowledge');
  }
}

/** One action taken at once, then one approved, one rejected and one left waiting. */
async function takeActions(admin: Connection, url: string, tokens: Record<string, string>): Promise<void> {
  async function post(name: string, path: string, body = {}) {
    const answer = await fetch(`${url}/api/v1${path}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${tokens[name]}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    assert(answer.ok, `${path}: ${await answer.text()}`);
  }
  async function act(subjectId: string, action: object) {
    const { assessmentId, ratingVersion } = await admin.get<Record<string, string>>(`/subjects/${subjectId}`);
    await post('Ann', `/subjects/${subjectId}/actions`, { assessmentId, ratingVersion, ...action });
    return (await admin.list<{ id: string }>('/approvals', { subjectId }))[0]?.id;
  }
  const monitor = { action: 'place-monitor', direction: 'negative', reason: 'A large holding is on watch.' };
  await act('F1', { action: 'downgrade', rating: 'A(fp)' });
  await admin.send('PATCH', '/settings', { requireApproval: true });
  await post('Ben', `/approvals/${await act('F1', { action: 'affirm' })}/approve`);
  await post('Ben', `/approvals/${await act('F2', monitor)}/reject`, { note: 'Too soon.' });
  await act('F2', monitor);
}

/** Puts one of everything into an empty book. Returns its keys, which are made here and open nothing else. */
export async function fillBook(pipeline: Pipeline, admin: Connection) {
  const [receiver, server] = [await webhookReceiver(), await serveApi(pipeline, '127.0.0.1', [0])];
  try {
    const tokens: Record<string, string> = {};
    for (const [name, role] of [
      ['Ann', 'analyst'],
      ['Ben', 'analyst'],
      ['Vic', 'viewer'],
    ]) {
      await admin.send('POST', '/users', { name, role, password: PASSWORD });
      const made = await admin.send<{ id: string; token: string }>('POST', '/tokens', {
        name,
        role,
        user: name,
      });
      tokens[name] = made.token;
      if (name === 'Vic') await admin.send('DELETE', `/tokens/${made.id}`);
    }
    const webhook = await admin.send<{ id: string; secret: string }>('POST', '/feeds', {
      name: 'risk',
      channel: 'webhook',
      url: receiver.url,
    });
    await admin.send('POST', '/feeds', {
      name: 'digest',
      channel: 'mail',
      to: ['ann@example.com'],
      digestAt: ['08:00'],
    });
    await admin.send('POST', '/mappings', {
      name: 'custodian',
      table: 'holdings',
      columns: { issuer: '発行体名', market_value: 'Value "EUR"' },
    });

    await admin.ingest(await sourcesOf(EXAMPLES.map((name) => `examples/${name}`)), {}, { wait: true });
    await loadStalePrints(admin);
    await handleAlerts(admin);
    await takeActions(admin, server.url, tokens);
    await pipeline.ingestion.catchUp();

    // The feeds follow the audit trail in their own time.
    await sleep(3000);
    assert(receiver.at('/').length > 0, 'Nothing was delivered.');
    // So that a restored copy sends nothing to a port that is no longer ours.
    await admin.send('PATCH', `/feeds/${webhook.id}`, { paused: true });
    await sleep(1000);
    return { password: PASSWORD, tokens, webhook: { id: webhook.id, secret: webhook.secret } };
  } finally {
    await Promise.all([server.stop(), receiver.down()]);
  }
}
