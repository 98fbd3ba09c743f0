import type { RatingActionBody } from '@notchwatch/api';
import { useState } from 'react';
import type { SubjectDetail } from '../api/queries.ts';
import { Options } from '../ui/form.tsx';
import { Gap, Rating } from '../ui/marks.tsx';
import { Table } from '../ui/table.tsx';
import { choicesFor, DIRECTIONS, WORDS } from './action-choices.ts';

type Decision = NonNullable<RatingActionBody['tranches']>[number];

const LEAVE = 'Leave unrated';

/** All that may be decided for a tranche, by its words. The rating leads, since a phone cuts the rest off. */
function lineFor(subject: SubjectDetail, trancheId: string, scale: readonly string[]) {
  const { own, advice, indicated, symbols, actions } = choicesFor(subject, trancheId, scale);
  const preliminary = subject.assessment?.preliminary;
  const options = actions.flatMap((action): [string, Decision][] => {
    const decision = { trancheId, action };
    if (action === 'affirm') return [[`${own?.rating}, affirm`, { ...decision, rating: own?.rating }]];
    if (action === 'place-monitor')
      return DIRECTIONS.map((direction) => [`Monitor, ${direction}`, { ...decision, direction }]);
    const isPreliminary = (action === 'assign' && preliminary) || undefined;
    return (
      symbols[action]?.map((rating) => [
        `${rating}, ${action}${isPreliminary ? ' as preliminary' : ''}`,
        { ...decision, rating, preliminary: isPreliminary },
      ]) ?? [[WORDS[action], decision]]
    );
  });
  const { action, rating, direction } = advice?.decision ?? {};
  const advised = options.find(
    ([, one]) => one.action === action && one.rating === rating && one.direction === direction,
  );
  const start = advised?.[0] ?? (own?.rating ? '' : LEAVE);
  return { trancheId, own, advice, indicated, options: new Map(options), start };
}

/** The tranches that are neither repaid nor withdrawn, most senior first. */
export function outstandingTranches({ assessment, ratings }: SubjectDetail): string[] {
  const tranches = assessment?.tranches ?? [];
  const rated = ratings.filter(({ trancheId, rating }) => trancheId && rating);
  return [...new Set([...tranches, ...rated].map(({ trancheId }) => trancheId))].filter(
    (id) => !tranches.some(({ trancheId, repaid }) => trancheId === id && repaid),
  );
}

export function useTrancheDecisions(subject: SubjectDetail, scale: readonly string[]) {
  const [picked, setPicked] = useState<ReadonlyMap<string, string>>(new Map());
  const lines = outstandingTranches(subject).map((trancheId) => {
    const line = lineFor(subject, trancheId, scale);
    const words = picked.get(trancheId) ?? line.start;
    const decision = line.options.get(words);
    return { ...line, decision, words: decision || (words === LEAVE && !line.own?.rating) ? words : '' };
  });
  const decisions = lines.flatMap(({ decision }) => decision ?? []);
  return {
    lines,
    scale,
    decisions,
    isComplete: decisions.length > 0 && lines.every(({ words }) => words),
    needsReason: lines.some(({ decision, indicated }) => decision && decision.rating !== indicated),
    choose: (trancheId: string, words: string) => setPicked(new Map(picked).set(trancheId, words)),
  };
}

export const TrancheDecisions = ({ lines, scale, choose }: ReturnType<typeof useTrancheDecisions>) => (
  <div className="panel tranche-decisions">
    <Table
      rows={lines}
      rowKey={({ trancheId }) => trancheId}
      columns={[
        { label: 'Tranche', cell: ({ trancheId }) => trancheId },
        {
          label: 'Assigned',
          cell: ({ own }) => (
            <Rating symbol={own?.rating} monitor={own?.monitor?.direction} preliminary={own?.preliminary} />
          ),
        },
        {
          label: 'Indicated',
          cell: ({ own, indicated }) => (
            <>
              <Rating symbol={indicated} />
              <Gap scale={scale} from={own?.rating} to={indicated} />
            </>
          ),
        },
        {
          label: 'Recommended',
          kind: 'text',
          cell: ({ advice }) => <span title={advice?.ground}>{advice?.action}</span>,
        },
        {
          label: 'Decision',
          cell: ({ trancheId, own, options, words }) => (
            <select
              aria-label={`Decision on tranche ${trancheId}`}
              required
              value={words}
              onChange={({ target }) => choose(trancheId, target.value)}
            >
              <Options options={[own?.rating ? ['', 'Choose…'] : LEAVE, ...options.keys()]} />
            </select>
          ),
        },
      ]}
    />
  </div>
);
