import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { circlesIn, methodologiesIn, REGISTRY, violationsIn } from './import-rules.ts';

const root = resolve(import.meta.dirname, '..');
const files = ['packages', 'services'].flatMap((layer) =>
  readdirSync(join(root, layer), { recursive: true, encoding: 'utf8' })
    .map((file) => [layer, ...file.split(sep)].join('/'))
    .filter((file) => /^\w+\/[\w-]+\/src\/(?!generated\/).*(?<!\.test)\.tsx?$/.test(file)),
);
const services = readdirSync(join(root, 'services'));
const sources = new Map(files.map((file) => [file, readFileSync(join(root, file), 'utf8')]));
const methodologies = methodologiesIn(sources.get(REGISTRY) ?? '');
const violations = [
  ...(methodologies.length === 0 ? [`${REGISTRY} registers no methodology`] : []),
  ...[...sources].flatMap(([file, source]) => violationsIn(file, source, services, methodologies)),
  ...circlesIn(sources),
];

for (const violation of violations) console.error(violation);
console.log(`${files.length} files checked, ${violations.length} violations.`);
process.exitCode = violations.length > 0 || files.length === 0 ? 1 : 0;
