import { byEffect, compareText, type IsoDate, type RecordedEvent } from '@notchwatch/events';

type Restricted = RecordedEvent<'redemptions.restricted'>;

export interface Restriction {
  readonly kind: 'gate' | 'suspension' | 'fee';
  readonly since: IsoDate;
  /** The latest estimate given since the restriction began. */
  readonly expectedRecovery?: number;
  /** Set once redemptions have been restored. */
  readonly liftedOn?: IsoDate;
}

const SEVERITY = ['fee', 'gate', 'suspension'] as const;

/**
 * The latest gate, suspension or discretionary fee, whether in force or lifted. A mandatory fee is not one.
 * Whatever the order of arrival, a lifting ends a restriction of the same day, and that day's lowest recovery stands.
 */
export function latestRestriction(
  restricted: readonly Restricted[],
  restored: readonly RecordedEvent<'redemptions.restored'>[],
): Restriction | undefined {
  const withinDay = (event: (typeof events)[number]) =>
    event.type === 'redemptions.restored' ? 1 : -(event.data.expectedRecovery ?? 1);
  const events = [...restricted.filter(({ data }) => data.kind !== 'mandatory-fee'), ...restored];
  events.sort(
    (a, b) =>
      compareText(a.effectiveDate, b.effectiveDate) ||
      (a.revision ?? 0) - (b.revision ?? 0) ||
      withinDay(a) - withinDay(b) ||
      byEffect(a, b),
  );

  let latest: Restriction | undefined;
  for (const event of events) {
    const inForce = latest?.liftedOn ? undefined : latest;
    if (event.type === 'redemptions.restored') {
      if (inForce) latest = { ...inForce, liftedOn: event.effectiveDate };
      continue;
    }
    const kinds = [event.data.kind, inForce?.kind];
    latest = {
      kind: SEVERITY.findLast((kind) => kinds.includes(kind)) ?? 'fee',
      since: inForce?.since ?? event.effectiveDate,
      expectedRecovery: event.data.expectedRecovery ?? inForce?.expectedRecovery,
    };
  }
  return latest;
}
