import type { SubjectJson } from '@notchwatch/api';
import { useMethodology } from '../api/queries.ts';
import { Gap, Margin, Mark, Rating, Tag, type Tone } from '../ui/marks.tsx';
import type { Column } from '../ui/table.tsx';
import { plural } from '../ui/words.ts';

type Attention = SubjectJson['attention'];

/** A row that stands for a whole subject: in the book, the review queue or an obligor's exposures. */
type Rated = Pick<SubjectJson, 'assignedRating' | 'outcome' | 'methodology' | 'attention'>;

const REASONS: Readonly<Record<Attention['reasons'][number], readonly [Tone, string]>> = {
  gated: ['critical', 'Redemptions restricted'],
  'in-default': ['critical', 'In default'],
  breach: ['critical', 'Breach'],
  'party-in-default': ['warning', 'Party in default'],
  unscored: ['warning', 'Latest facts not scored'],
};

export const Reasons = ({ attention }: Pick<Rated, 'attention'>) =>
  attention.reasons.length + attention.stepsBelow > 0 && (
    <div className="tags">
      {attention.reasons.map((reason) => (
        <Tag key={reason} tone={REASONS[reason][0]}>
          {REASONS[reason][1]}
        </Tag>
      ))}
      {/* On a phone the outcome's column is out of view. */}
      {attention.stepsBelow > 0 && (
        <span className="tag critical on-phone">{plural(attention.stepsBelow, 'step')} below</span>
      )}
    </div>
  );

/** Where one pair of ratings stands for a deal, it is the worst tranche's. */
export const worstOf = ({ attention, assignedRating, outcome }: Rated) =>
  attention.worstTranche ?? { trancheId: '', assignedRating, outcome };

export function Recommended({ subject }: { readonly subject: Rated }) {
  const scale = useMethodology(subject.methodology)?.scale;
  const { recommendedRating } = subject.attention;
  return (
    recommendedRating && (
      <small>
        Recommended <Rating symbol={recommendedRating} />
        <Gap scale={scale} from={subject.assignedRating} to={recommendedRating} />
      </small>
    )
  );
}

function Indicated({ subject }: { readonly subject: Rated }) {
  const scale = useMethodology(subject.methodology)?.scale;
  const { trancheId, assignedRating, outcome } = worstOf(subject);
  return (
    <>
      <Rating symbol={outcome} />
      <Gap scale={scale} from={assignedRating} to={outcome} />
      {trancheId && <small>Tranche {trancheId}</small>}
      <Recommended subject={subject} />
    </>
  );
}

const hint = 'For a deal, that of its worst tranche';

export const RATING_COLUMNS: readonly Column<Rated>[] = [
  { label: 'Assigned', hint, cell: (subject) => <Rating symbol={worstOf(subject).assignedRating} /> },
  { label: 'Indicated', hint, cell: (subject) => <Indicated subject={subject} /> },
];

/** A breached limit has no margin, so the least of the others would hide it. */
export const LeastHeadroom = ({ subject }: { readonly subject: SubjectJson }) =>
  subject.attention.reasons.includes('breach') ? (
    <Mark tone="critical">Breached</Mark>
  ) : (
    <Margin margin={subject.leastMargin} thin={subject.thinMargin} />
  );
