import { typeOfLabel } from '../holdings/instrument-types.ts';
import { hasShareOfFund, isListingLabel, ratingInLabel } from './labels.ts';
import type { Outline } from './outline.ts';

interface Placed {
  readonly line: number;
  section?: string;
  sectionRating?: string;
}

/** A heading that cannot be a part of the rated section above it. */
const OTHER_ASSETS =
  /\b(cash|deposits?|equit(y|ies)|shares|funds?|derivatives?|futures|forwards?|swaps|options|repos?|others?|net|bonds?|notes|securities|instruments|loans|paper|bills)\b/i;

/** Gives each row the heading that it stands under, and the rating that a heading states. */
export function placeInSections(rows: readonly Placed[], sections: Outline['sections']): void {
  let [next, outer, rating]: [number, string?, string?] = [0];
  /** The rated section has no rows of its own, and is divided by further headings, such as countries. */
  let isDivided = false;
  for (const row of sections.length > 0 ? rows : []) {
    let isJustRated = false;
    while ((sections[next]?.line ?? Infinity) < row.line) {
      const label = sections[next++]?.label;
      const rated = label === undefined ? undefined : ratingInLabel(label);
      if (rated) [rating, isJustRated, isDivided] = [rated.rating, true, false];
      else if (isJustRated && label !== undefined) isDivided = true;
      else if (!isDivided || OTHER_ASSETS.test(label ?? '')) rating = undefined;
      // A schedule of investments divides each kind of asset by industry or by state.
      const isPart =
        label !== undefined && hasShareOfFund(label) && !typeOfLabel(label) && hasShareOfFund(outer ?? '');
      if (label !== undefined && !isListingLabel(label) && !isPart) outer = label;
    }
    row.section = sections[next - 1]?.label && outer;
    if (row.section && rating) row.sectionRating = rating;
  }
}
