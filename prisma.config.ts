import { defineConfig } from 'prisma/config';

export default defineConfig({
  schema: 'prisma/schema',
  migrations: { path: 'prisma/migrations' },
  // Only `migrate diff` against a database needs a real one.
  datasource: { url: process.env.DATABASE_URL ?? 'postgresql://localhost/unused' },
});
