import type { ProposedMatchJson } from '@notchwatch/api';
import { Link } from 'react-router';
import { Tag } from '../ui/marks.tsx';
import { Notice } from '../ui/states.tsx';
import { plural } from '../ui/words.ts';
import { namingText } from './decisions.tsx';

export const MatchWaiting = () => (
  <Link to="/matches">
    <Tag tone="warning">A match is waiting</Tag>
  </Link>
);

/** Until someone decides, neither the held name's rating nor the rated name's lack of holders is the whole truth. */
export function WaitingMatches({ matches }: { readonly matches: readonly ProposedMatchJson[] }) {
  return matches.map(({ held, rated, rating, watch, date, subjects }, at) => (
    <Notice key={at} tone="warning">
      A match is waiting. {namingText(rated)} was{' '}
      {[rating && `rated ${rating}`, watch && `put on ${watch} watch`].filter(Boolean).join(' and ')} on{' '}
      {date}, and may be {namingText(held)}, which is in {plural(subjects.length, 'subject')}. That news is
      not applied until someone <Link to="/matches">decides under Matches</Link>.
    </Notice>
  ));
}
