import { isNode, isScalar, isSeq, LineCounter, parseAllDocuments, visit, type Document } from 'yaml';
import { quote, Refusal, type Findings } from '../findings.ts';
import { inMebibytes, LIMITS } from '../limits.ts';
import { lineAt } from '../text/decode.ts';
import { emitAll, listOf, refuseIfEmpty, tooDeep } from './read-events.ts';

function checkDepth(value: unknown, depth: number): void {
  if (depth > LIMITS.nesting) throw tooDeep();
  if (typeof value === 'object' && value !== null)
    for (const inner of Object.values(value)) checkDepth(inner, depth + 1);
}

/** The library's own check takes time in the square of the number of keys. */
function refuseRepeatedKeys(document: Document, lines: LineCounter): void {
  visit(document, {
    Map(_, { items }, path) {
      if (path.length > 2 * LIMITS.nesting) throw tooDeep();
      const seen = new Set<unknown>();
      for (const { key } of items) {
        if (!isScalar(key)) continue;
        if (seen.has(key.value))
          throw new Refusal('bad-value', `gives ${quote(key.source ?? '')} twice`, {
            row: lines.linePos(key.range?.[0] ?? 0).line,
          });
        seen.add(key.value);
      }
    },
  });
}

/** One event, a list of them, or several documents. */
export function readYamlEvents(text: string, findings: Findings): void {
  findings.format = 'yaml';
  if (text.length > LIMITS.yamlBytes)
    throw new Refusal(
      'over-limit',
      `is YAML of more than ${inMebibytes(LIMITS.yamlBytes)}, the limit; use JSON`,
    );
  const deep = text.search(new RegExp(`(?:[[{] *){${LIMITS.nesting + 1}}|(?:- ){${LIMITS.nesting + 1}}`));
  if (deep >= 0) throw tooDeep(lineAt(text, deep));
  const lineCounter = new LineCounter();
  for (const document of parseAllDocuments(text, {
    lineCounter,
    prettyErrors: false,
    logLevel: 'error',
    uniqueKeys: false,
  })) {
    const [error] = document.errors;
    if (error?.code === 'RESOURCE_EXHAUSTION') throw tooDeep();
    if (error)
      throw new Refusal('malformed', `is not valid YAML: ${error.message}`, {
        row: lineCounter.linePos(error.pos[0]).line,
      });
    refuseRepeatedKeys(document, lineCounter);
    let value: unknown;
    try {
      value = document.toJS();
    } catch (cause) {
      throw new Refusal(
        'malformed',
        `is not valid YAML: ${cause instanceof Error ? cause.message : String(cause)}`,
      );
    }
    if (value === null) continue;
    checkDepth(value, 0);
    const nodes: unknown[] = isSeq(document.contents) ? document.contents.items : [document.contents];
    const lines = nodes.map((node) => lineCounter.linePos(isNode(node) ? (node.range?.[0] ?? 0) : 0).line);
    emitAll(listOf(value), lines, findings);
  }
  refuseIfEmpty(findings);
}
