import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { build, type Plugin } from 'esbuild';

const root = resolve(import.meta.dirname, '..');
/** `--out DIR` builds elsewhere, as the tests do, and leaves the generated client as it is. */
const elsewhere = process.argv[2] === '--out' ? process.argv[3] : undefined;
const outdir = resolve(root, elsewhere ?? 'dist');
const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as {
  dependencies: Record<string, string>;
};

if (!elsewhere) {
  // `generate` never runs the schema engine, but would download it unless pointed at some executable.
  execFileSync(
    process.execPath,
    [createRequire(import.meta.url).resolve('prisma/build/index.js'), 'generate'],
    {
      cwd: root,
      env: { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' },
      stdio: 'pipe',
    },
  );
}

/** A file named *-thread.ts is the entry of a worker thread; see `threadEntry`. */
const threads = ['packages', 'services'].flatMap((layer) =>
  readdirSync(join(root, layer), { recursive: true, encoding: 'utf8' })
    .filter((file) => /^[\w-]+[\\/]src[\\/].*-thread\.ts$/.test(file))
    .map((file) => join(layer, file)),
);

/** Loading zod's hundred modules would be a third of a command's start. The review pack's charts use d3-scale. */
const D3_SCALE = ['scale', 'array', 'color', 'format', 'interpolate', 'time', 'time-format'];
const BUNDLED = ['zod', ...D3_SCALE.map((name) => `d3-${name}`), 'internmap'];

const englishOnly: Plugin = {
  name: 'zod-english-only',
  setup(bundler) {
    bundler.onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    }));
  },
};

rmSync(outdir, { recursive: true, force: true });
await build({
  absWorkingDir: root,
  entryPoints: ['services/cli/src/notchwatch.ts', ...threads],
  entryNames: '[name]',
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  plugins: [englishOnly],
  logLevel: 'warning',
});
chmodSync(join(outdir, 'notchwatch.js'), 0o755);
const licences = BUNDLED.map(
  (name) => `${name}\n\n${readFileSync(join(root, 'node_modules', name, 'LICENSE'), 'utf8')}`,
);
writeFileSync(join(outdir, 'BUNDLED-LICENCES.txt'), licences.join('\n\n'));

process.env.NODE_ENV = 'production';
const vite = await import('vite');
await vite.build({
  configFile: join(root, 'services/console/vite.config.ts'),
  build: { outDir: join(outdir, 'console'), emptyOutDir: true },
});
