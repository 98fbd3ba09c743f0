import type { Deal } from './deal.ts';

/** For a loan with this many months to run, the part of its balance that is still owed after 0, 1, 2… months. */
export type Profile = (termMonths: number) => readonly number[];

export function profileOf({ terms }: Deal): Profile {
  const { amortisation = 'bullet', yield: annualRate = 0 } = terms.pool ?? {};
  const growth = 1 + annualRate / 12;
  const owed = (term: number, month: number): number => {
    if (amortisation === 'bullet') return month < term ? 1 : 0;
    if (amortisation === 'level' || annualRate === 0) return 1 - month / term;
    return (growth ** term - growth ** month) / (growth ** term - 1);
  };
  const known = new Map<number, number[]>();
  return (term) => {
    let profile = known.get(term);
    if (!profile)
      known.set(term, (profile = Array.from({ length: term + 1 }, (_, month) => owed(term, month))));
    return profile;
  };
}

export const monthlyRate = (annualRate: number): number => 1 - (1 - annualRate) ** (1 / 12);
