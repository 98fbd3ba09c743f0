import { posix } from 'node:path';

const PURE = ['ratings', 'events', 'loss-model', 'methodologies', 'surveillance', 'analysis'];
/** `node:crypto` is here for its hashes; its randomness is caught below. */
const PURE_IMPORTS = ['zod', 'node:crypto', ...PURE.map((name) => `@notchwatch/${name}`)];

const DATABASE_IMPORTS =
  /^(pg|bullmq|ioredis|kafkajs|@prisma\/.*|@notchwatch\/(store|messaging|runtime|workflow))$/;
const SQL_IMPORTS = /^(pg|pg-.*|prisma|@prisma\/.*)$/;
const HTTP_IMPORTS = /^(fastify.*|@fastify\/.*|undici|(node:)?http[s2]?)$/;
/** The services that a service may import. */
const CALLS: Readonly<Record<string, readonly string[]>> = {
  host: ['ingestion', 'rescoring', 'alerts', 'api', 'demo'],
  cli: ['host'],
};

const IMPURITY =
  /\b(Date\.now|new Date\(\)|Math\.random|performance\.now|random(UUID|Bytes|Int)|process\.\w+|console\.\w+|fetch\(|setTimeout\()/;

const SQL =
  /['"`]\s*(SELECT|WITH|UPDATE|INSERT INTO|DELETE FROM|CREATE|ALTER|DROP|TRUNCATE|LOCK|LISTEN|NOTIFY|SET)\s|['"`]\s*(select\s[^'"`]*\bfrom|insert into|delete from)\s|\.query[<(]|\.prisma\b|\bprisma[.,:]|\{ prisma\b|\bPrisma\b/;
const HTTP = /\b(HttpError|statusCode|fetch\()/;
const IMPORT = /^\s*(?:import|export)\s+(type\s)?(?:[\w\s{},*$]*?from\s+)?'([^']+)'|\bimport\('([^']+)'\)/gm;

const METHODOLOGIES = 'packages/methodologies/src/';
export const REGISTRY = `${METHODOLOGIES}registry.ts`;
const TEST_SUPPORT = /(^|[/.-])(fixtures?|testing|test)[/.]/;

const packageOf = (specifier: string): string =>
  specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');

const withoutComments = (source: string): string => source.replace(/\/\*[^]*?\*\/|^\s*\/\/.*$/gm, '');
const targetOf = (file: string, specifier: string): string => posix.join(posix.dirname(file), specifier);

const importsOf = (source: string) =>
  [...withoutComments(source).matchAll(IMPORT)].map(([, type, stated, dynamic]) => ({
    specifier: stated ?? dynamic ?? '',
    typeOnly: type !== undefined,
  }));

/** The folder directly under `methodologies/src` that holds a file. */
const folderOf = (file: string): string | undefined =>
  file.startsWith(METHODOLOGIES) ? /^([^/]+)\//.exec(file.slice(METHODOLOGIES.length))?.[1] : undefined;

/** The methodologies' folders: those whose index the registry imports. */
export const methodologiesIn = (registry: string): string[] =>
  importsOf(registry).flatMap(({ specifier }) => /^\.\/([^/]+)\/index\.ts$/.exec(specifier)?.[1] ?? []);

/** What a source file does that its place in the layout forbids. `file` is relative to the root. */
export function violationsIn(
  file: string,
  source: string,
  services: readonly string[],
  methodologies: readonly string[] = [],
): string[] {
  const [layer, workspace = ''] = file.split('/');
  const pure = layer === 'packages' && PURE.includes(workspace);
  const inOneMethodology = (path: string) => methodologies.includes(folderOf(path) ?? '');
  const shared = !inOneMethodology(file) && file !== REGISTRY && !TEST_SUPPORT.test(file);

  function objection(specifier: string, typeOnly: boolean): string | undefined {
    if (specifier.startsWith('.')) {
      const target = targetOf(file, specifier);
      if (!target.startsWith(`${layer}/${workspace}/`) && target !== 'package.json')
        return 'leaves its workspace by a relative path';
      return shared && inOneMethodology(target)
        ? 'is one methodology, which shared code may not import'
        : undefined;
    }
    const name = packageOf(specifier);
    // The console is the API's client in the browser, and is checked against its types.
    if (workspace === 'console' && name === '@notchwatch/api' && typeOnly) return undefined;
    const service = services.find((candidate) => name === `@notchwatch/${candidate}`);
    if (service && !CALLS[workspace]?.includes(service))
      return 'is a service: only host composes services, and only cli calls host';
    if (pure && !PURE_IMPORTS.includes(name)) return 'is not pure';
    if (workspace === 'readers' && DATABASE_IMPORTS.test(name)) return 'needs a database';
    if (workspace !== 'store' && SQL_IMPORTS.test(name)) return 'is SQL or Prisma outside the store';
    return workspace === 'workflow' && HTTP_IMPORTS.test(name) ? 'is HTTP in the workflow' : undefined;
  }

  const forbidden = [
    [pure, IMPURITY, 'is not pure'],
    [workspace !== 'store', SQL, 'is SQL or Prisma outside the store'],
    [workspace === 'workflow', HTTP, 'is HTTP in the workflow'],
  ] as const;
  return [
    ...importsOf(source).flatMap(({ specifier, typeOnly }) => {
      const reason = objection(specifier, typeOnly);
      return reason ? [`${file}: ${specifier} ${reason}`] : [];
    }),
    ...forbidden.flatMap(([applies, pattern, reason]) => {
      const text = applies && pattern.exec(withoutComments(source))?.[0];
      return text ? [`${file}: ${text.trim()} ${reason}`] : [];
    }),
  ];
}

function circlesOf(imports: ReadonlyMap<string, ReadonlySet<string>>): string[] {
  const circles: string[] = [];
  const done = new Set<string>();
  function visit(node: string, path: readonly string[]): void {
    if (path.includes(node)) circles.push([...path.slice(path.indexOf(node)), node].join(' -> '));
    else if (!done.has(node)) {
      for (const next of imports.get(node) ?? []) visit(next, [...path, node]);
      done.add(node);
    }
  }
  for (const node of imports.keys()) visit(node, []);
  return circles.map((circle) => `${circle} is an import circle`);
}

/** The circles between files and between workspaces. Imports of types, and dynamic ones, count. */
export function circlesIn(sources: ReadonlyMap<string, string>): string[] {
  const imports = new Map<string, Set<string>>();
  const add = (from: string, to: string) =>
    imports.set(from, (imports.get(from) ?? new Set<string>()).add(to));
  for (const [file, source] of sources) {
    for (const { specifier } of importsOf(source)) {
      if (specifier.startsWith('.')) add(file, targetOf(file, specifier));
      else if (specifier.startsWith('@notchwatch/'))
        add(`@notchwatch/${file.split('/')[1]}`, packageOf(specifier));
    }
  }
  return circlesOf(imports);
}
