import { byEffect, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import { groupBy } from './arithmetic.ts';

type Restricted = RecordedEvent<'redemptions.restricted'>;
type Restored = RecordedEvent<'redemptions.restored'>;

export interface Restriction {
  readonly kind: 'gate' | 'suspension' | 'fee';
  readonly since: IsoDate;
  /** When it became of this kind, if it began as a milder one. */
  readonly kindSince: IsoDate;
  /** The latest estimate given since the restriction began. */
  readonly expectedRecovery?: number;
  /** Set once redemptions have been restored. */
  readonly liftedOn?: IsoDate;
}

/** Mildest first. */
const KINDS = ['mandatory-fee', 'fee', 'gate', 'suspension'] as const;

const kindOf = ({ data: { kind } }: Restricted) => (kind === 'discretionary-fee' ? 'fee' : kind);

const kindsAmong = (events: readonly Restricted[]) =>
  KINDS.filter((kind) => events.some((event) => kindOf(event) === kind));

/** One unbroken spell, unless it is of mandatory fees alone. Of one day's estimates of recovery, the lowest stands. */
function spellOf(events: readonly Restricted[], liftedOn?: IsoDate): Restriction[] {
  const own = events.filter(({ data }) => data.kind !== 'mandatory-fee');
  const [first, kind] = [own[0], kindsAmong(own).at(-1)];
  if (!first || !kind || kind === 'mandatory-fee') return [];
  const estimates = own.filter(({ data }) => data.expectedRecovery !== undefined);
  const latest = estimates.filter((event) => momentOf(event) === momentOf(estimates.at(-1) ?? event));
  const expectedRecovery =
    latest.length > 0 ? Math.min(...latest.map(({ data }) => data.expectedRecovery ?? 1)) : undefined;
  const kindSince = (own.find((event) => kindOf(event) === kind) ?? first).effectiveDate;
  return [{ kind, since: first.effectiveDate, kindSince, expectedRecovery, liftedOn }];
}

const momentOf = ({ effectiveDate, revision }: Restricted | Restored): string =>
  `${effectiveDate} ${revision ?? 0}`;

/**
 * Each gate, suspension or discretionary fee, oldest first. Whatever the order of arrival, a lifting ends what was in
 * force before its day, or else that day's mildest restriction. One of another kind that begins that day stays.
 */
export function restrictionsOf(
  restricted: readonly Restricted[],
  restored: readonly Restored[],
): Restriction[] {
  const spells: Restriction[] = [];
  let inForce: Restricted[] = [];
  for (const together of groupBy([...restricted, ...restored].sort(byEffect), momentOf).values()) {
    const imposed = together.filter((event) => event.type === 'redemptions.restricted');
    const lifting = together.find((event) => event.type === 'redemptions.restored');
    const ending = !lifting ? [] : inForce.length > 0 ? kindsAmong(inForce) : kindsAmong(imposed).slice(0, 1);
    const all = [...inForce, ...imposed];
    inForce = all.filter((event) => !ending.includes(kindOf(event)));
    spells.push(
      ...spellOf(
        all.filter((event) => !inForce.includes(event)),
        lifting?.effectiveDate,
      ),
    );
  }
  return [...spells, ...spellOf(inForce)];
}

/** The restrictions that stand: without the filed fees that the latest amendment of their month leaves out. */
export function afterAmendments(
  restricted: readonly Restricted[],
  amendments: readonly RecordedEvent<'fees.amended'>[],
): Restricted[] {
  const inOrder = amendments.toSorted(byEffect);
  return restricted.filter(({ effectiveDate, data: { kind, reason = '' } }) => {
    // Form N-MFP names each fee by its paragraph of the rule. One that an analyst recorded is not the filing's to take back.
    const isFiled = kind.endsWith('-fee') && /^(mandatory|discretionary) liquidity fee\b/i.test(reason);
    const amended =
      isFiled && inOrder.findLast((event) => event.effectiveDate.slice(0, 7) === effectiveDate.slice(0, 7));
    return !amended || amended.data.fees.some((fee) => fee.date === effectiveDate && fee.kind === kind);
  });
}

/** The latest, whether in force or lifted. */
export const latestRestriction = (
  restricted: readonly Restricted[],
  restored: readonly Restored[],
): Restriction | undefined => restrictionsOf(restricted, restored).at(-1);
