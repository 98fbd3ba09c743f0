import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from } from 'pg-copy-streams';
import { timed } from './figures.ts';

const TABLES = {
  holdings: `(fund_id text, as_of date, security_id text, issuer text, instrument_type text, rating text, market_value numeric,
              par_value numeric, maturity_date date, reset_date date);
             CREATE INDEX ON yardstick (fund_id, as_of); CREATE INDEX ON yardstick (issuer)`,
  ratings:
    '(date date, agency text, issuer text, rating text, watch text); CREATE INDEX ON yardstick (issuer, date)',
};

/** The yardstick: milliseconds for a bare COPY of a CSV file into a new, indexed table. */
export async function timeCopy(
  databaseUrl: string,
  table: keyof typeof TABLES,
  csv: Buffer,
): Promise<number> {
  const client = new pg.Client({ connectionString: databaseUrl });
  await client.connect();
  try {
    await client.query(`CREATE TABLE yardstick ${TABLES[table]}`);
    return await timed(() =>
      pipeline(Readable.from([csv]), client.query(from('COPY yardstick FROM STDIN (FORMAT csv, HEADER)'))),
    );
  } finally {
    await client.query('DROP TABLE IF EXISTS yardstick');
    await client.end();
  }
}
