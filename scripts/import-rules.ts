import { posix } from 'node:path';

const PURE = ['ratings', 'events', 'loss-model', 'methodologies', 'surveillance'];
/** `node:crypto` is here for its hashes; its randomness is caught below. */
const PURE_IMPORTS = ['zod', 'node:crypto', ...PURE.map((name) => `@notchwatch/${name}`)];
const DATABASE_IMPORTS = /^(pg|bullmq|ioredis|kafkajs|@prisma\/.*|@notchwatch\/(store|messaging))$/;
const IMPURITY =
  /\b(Date\.now|new Date\(\)|Math\.random|performance\.now|random(UUID|Bytes|Int)|process\.\w+|console\.\w+|fetch\(|setTimeout\()/;
const IMPORT = /^\s*(?:import|export)\s+(type\s)?(?:[\w\s{},*$]*?from\s+)?'([^']+)'|\bimport\('([^']+)'\)/gm;

const packageOf = (specifier: string): string =>
  specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');

/** What a source file does that its place in the layout forbids. `file` is relative to the root. */
export function violationsIn(file: string, source: string, services: readonly string[]): string[] {
  const [layer, workspace = ''] = file.split('/');
  const pure = layer === 'packages' && PURE.includes(workspace);
  const code = source.replace(/\/\*[^]*?\*\/|^\s*\/\/.*$/gm, '');

  function objection(specifier: string, typeOnly: boolean): string | undefined {
    if (specifier.startsWith('.')) {
      const target = posix.join(posix.dirname(file), specifier);
      return target.startsWith(`${layer}/${workspace}/`) || target === 'package.json'
        ? undefined
        : 'leaves its workspace by a relative path';
    }
    const name = packageOf(specifier);
    // The console is the API's client in the browser, and is checked against its types.
    if (workspace === 'console' && name === '@notchwatch/api' && typeOnly) return undefined;
    if (workspace !== 'cli' && services.some((service) => name === `@notchwatch/${service}`))
      return 'is a service, and only cli composes services';
    if (pure && !PURE_IMPORTS.includes(name)) return 'is not pure';
    return workspace === 'readers' && DATABASE_IMPORTS.test(name) ? 'needs a database' : undefined;
  }

  const imports = [...code.matchAll(IMPORT)].flatMap(([, type, stated, dynamic]) => {
    const specifier = stated ?? dynamic ?? '';
    const reason = objection(specifier, type !== undefined);
    return reason ? [`${file}: ${specifier} ${reason}`] : [];
  });
  const impurity = pure ? IMPURITY.exec(code)?.[0] : undefined;
  return impurity ? [...imports, `${file}: ${impurity} is not pure`] : imports;
}
