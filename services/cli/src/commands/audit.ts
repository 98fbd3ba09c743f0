import { writeFile } from 'node:fs/promises';
import type { AuditEntryJson, AuditVerdictJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { Refused } from '../failure.ts';
import { listCommand, printCsv, stateCommand, subcommand, timeText, type ListFlags } from '../listing.ts';
import { asDate, type StateFlags, type Texts } from '../options.ts';
import { print, show, tell } from '../print/output.ts';
import { table } from '../print/table.ts';

type Flags = ListFlags & Texts<'subject' | 'type' | 'actor' | 'from' | 'to'>;

/** A table shows this many of the latest entries. JSON and CSV hold them all. */
const LATEST = 100;

const trailTable = (entries: readonly AuditEntryJson[]): string =>
  table(entries, [
    { heading: 'Entry', cell: ({ position }) => position, right: true },
    { heading: 'When', cell: ({ at }) => timeText(at) },
    { heading: 'What', cell: ({ type }) => type },
    { heading: 'Who', cell: ({ actor }) => actor },
    { heading: 'Subject', cell: ({ subjectId }) => subjectId },
    { heading: 'About', cell: ({ summary, note }) => (note ? `${summary} [${note}]` : summary) },
  ]);

const verdictText = ({ intact, entries, hash, brokenAt }: AuditVerdictJson): string =>
  intact
    ? `The audit trail is intact up to entry ${entries}, whose hash is ${hash || 'empty'}.`
    : `The audit trail has been altered at entry ${brokenAt}.`;

export function auditCommand(program: Command): void {
  const audit = listCommand(program, 'audit', 'List the audit trail, latest first, or check it')
    .option('--subject <id>', 'only entries on this subject')
    .option('--type <types>', 'only these types or their beginnings, such as rating,alert.opened')
    .option('--actor <name>', "only this person's")
    .option('--from <date>', 'only from this day on', asDate)
    .option('--to <date>', 'only up to this day', asDate)
    .action((flags: Flags) =>
      connect(flags, async (connection) => {
        const { subject: subjectId, type, actor, from, to } = flags;
        const query = { subjectId, type, actor, from, to };
        if (flags.csv) return printCsv(connection, '/audit', query);
        if (flags.json)
          return show(await connection.list<AuditEntryJson>('/audit', query), flags, trailTable);
        const { items, total } = await connection.get<{ items: AuditEntryJson[]; total: number }>('/audit', {
          ...query,
          limit: LATEST,
        });
        print(total === 0 ? 'No entries.' : trailTable(items));
        if (total > items.length)
          print(`… and ${total - items.length} earlier. --csv and --json give them all.`);
      }),
    );

  subcommand(audit, 'verify', 'Check every entry against the chain of hashes', async (_, flags) => {
    const verdict = await connect(flags, (connection) =>
      connection.get<AuditVerdictJson>('/audit/verification'),
    );
    show(verdict, flags, verdictText);
    if (!verdict.intact) throw new Refused();
  });
}

export function packCommand(program: Command): void {
  stateCommand(program, 'pack', "Write a subject's review pack, as one HTML page to print")
    .argument('<subject>', "the subject's id")
    .option('--out <file>', 'the file to write (default: standard output)')
    .action(async (subjectId: string, flags: StateFlags & { out?: string }) => {
      const path = `/subjects/${encodeURIComponent(subjectId)}/pack`;
      const page = await connect(flags, (connection) => connection.text('GET', path, { download: true }));
      if (!flags.out) return show({ subjectId, html: page }, flags, () => page.replaceAll('\r\n', '\n'));
      await writeFile(flags.out, page);
      if (flags.json) show({ subjectId, file: flags.out }, flags, () => '');
      else tell(`Wrote ${flags.out}.`);
    });
}
