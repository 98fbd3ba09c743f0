import { UnfitDatabase } from './unfit-database.ts';
import { onlyRow, type Sql } from './sql.ts';

/** SQL for a number that tells the books of one database apart. It is 0 in `public`, where earlier releases look. */
export const BOOK_NUMBER =
  "coalesce((SELECT oid::bigint FROM pg_namespace WHERE nspname = current_schema() AND nspname <> 'public'), 0)";

/** The book lives in the first schema on the search path that exists and that the role may use. */
export async function bookSchema(sql: Sql): Promise<string> {
  const { name, path, role } = onlyRow(
    await sql.query<{ name: string | null; path: string; role: string }>(
      "SELECT current_schema() AS name, current_setting('search_path') AS path, quote_ident(current_user) AS role",
    ),
  );
  if (name !== null) return name;
  throw new UnfitDatabase(
    `no schema on the search path (${path}) exists and is open to the role. Run: CREATE SCHEMA … AUTHORIZATION ${role}`,
  );
}

/** Makes a schema if it is missing, and throws unless the role may make tables in it. `purpose` is for the message. */
export async function claimSchema(sql: Sql, schema: string, purpose: string): Promise<void> {
  const { name, role, inSchema, inDatabase } = onlyRow(
    await sql.query<{
      name: string;
      role: string;
      inSchema: boolean | null;
      inDatabase: boolean;
    }>(
      `SELECT quote_ident($1) AS name, quote_ident(current_user) AS role,
            (SELECT has_schema_privilege(oid, 'CREATE') FROM pg_namespace WHERE nspname = $1) AS "inSchema",
            has_database_privilege(current_database(), 'CREATE') AS "inDatabase"`,
      [schema],
    ),
  );
  if (inSchema) return;
  if (inSchema === null && inDatabase) {
    await sql.query(`CREATE SCHEMA ${name}`);
    return;
  }
  const remedy =
    inSchema === null
      ? `CREATE SCHEMA ${name} AUTHORIZATION ${role}`
      : `GRANT USAGE, CREATE ON SCHEMA ${name} TO ${role}`;
  throw new UnfitDatabase(
    `the role ${role} may not create the tables of ${purpose} in the schema ${name}. ` +
      `Run "notchwatch migrate" as a role that may, or have an administrator run: ${remedy}`,
  );
}

/** PostgreSQL asks for CREATE on the database even where the schema exists, so `claimSchema` does that part. */
export const withoutCreateSchema = (script: string): string =>
  script.replace(/^CREATE SCHEMA IF NOT EXISTS "\w+";?$/m, '');
