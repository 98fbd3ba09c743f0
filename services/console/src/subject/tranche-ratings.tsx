import type { Section } from '@notchwatch/methodologies';
import { inTermsOf } from '@notchwatch/ratings';
import { useMethodology } from '../api/queries.ts';
import { Gap, Nothing, Rating } from '../ui/marks.tsx';
import { sectionColumns, SectionPanel, type Column, type SectionRow } from '../ui/table.tsx';
import type { TabProps } from './tab.ts';

/** The methodology's table of tranches, with the rating that each has been assigned. */
export function TrancheRatings({ subject, section }: TabProps & { readonly section?: Section }) {
  const scale = useMethodology(subject.methodology)?.scale;
  if (!section) return null;
  const ratingOf = (id: unknown) => subject.ratings.find(({ trancheId }) => trancheId === id);
  const ratings: Column<SectionRow>[] = [
    {
      label: 'Assigned',
      cell({ trancheId }) {
        const {
          rating,
          monitor = ratingOf('')?.monitor,
          preliminary,
          withdrawnOn,
        } = ratingOf(trancheId) ?? {};
        return withdrawnOn ? (
          <Nothing>Withdrawn</Nothing>
        ) : (
          <Rating symbol={rating} monitor={monitor?.direction} preliminary={preliminary} />
        );
      },
    },
    {
      label: 'Indicated',
      cell({ trancheId, outcome }) {
        const symbol = inTermsOf(
          ratingOf(trancheId)?.rating ?? subject.assessment?.shortTermOutcome,
          outcome?.toString(),
        );
        return (
          <>
            <Rating symbol={symbol} />
            <Gap scale={scale} from={ratingOf(trancheId)?.rating} to={symbol} />
          </>
        );
      },
    },
  ];
  const others = sectionColumns({
    ...section,
    columns: section.columns.filter(({ key }) => key !== 'outcome'),
  });
  return <SectionPanel section={section} columns={others.toSpliced(1, 0, ...ratings)} />;
}
