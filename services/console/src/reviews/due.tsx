import type { ReviewJson } from '@notchwatch/api';
import { Mark } from '../ui/marks.tsx';
import { plural } from '../ui/words.ts';

export function DaysLeft({ review: { daysLeft } }: { readonly review: ReviewJson }) {
  if (daysLeft === null) return <span className="muted">Closed</span>;
  if (daysLeft < 0) return <Mark tone="critical">{plural(-daysLeft, 'day')} overdue</Mark>;
  return daysLeft === 0 ? (
    <Mark tone="warning">Today</Mark>
  ) : (
    <span className="muted">In {plural(daysLeft, 'day')}</span>
  );
}
