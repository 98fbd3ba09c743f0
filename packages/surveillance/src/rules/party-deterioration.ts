import { addDays } from '@notchwatch/events';
import { formatCell, groupBy, listOf, percent, sumOf, type PartyFall } from '@notchwatch/methodologies';
import { parseRating } from '@notchwatch/ratings';
import type { Condition } from '../condition.ts';
import { alertingDrifts } from '../drift.ts';
import { isHeld, outcomeOf, type SubjectView } from '../subject-view.ts';

const keyOf = ({ key }: PartyFall): string => `party:${key}`;

const shareOf = ({ roles }: PartyFall): number =>
  Math.min(
    sumOf(roles, ({ share = 0 }) => share),
    1,
  );

/** A pool is expected to lose small borrowers, so those that only its tape marks are told together. */
const isSmallLoan = (view: SubjectView, fall: PartyFall): boolean =>
  !fall.source &&
  fall.roles.every(({ role }) => role === 'borrower') &&
  shareOf(fall) < view.policy.partyShare;

function isNews(view: SubjectView, fall: PartyFall): boolean {
  if (fall.kind === 'default' || isHeld(view, keyOf(fall))) return true;
  const matters =
    shareOf(fall) >= view.policy.partyShare || fall.roles.some(({ share }) => share === undefined);
  return matters && fall.date >= addDays(view.today, -view.policy.recentFallDays);
}

/** "repo dealer, 25.0% of assets" or "lender, 5,000,000". */
function stakeOf({ roles }: PartyFall): string {
  const stakes = roles.map(({ role, amount, share }) => {
    if (share !== undefined) return `${role}, ${formatCell(share, 'share')} of assets`;
    return amount ? `${role}, for an amount of ${formatCell(amount, 'amount')}` : role;
  });
  return stakes.join('; ');
}

const SEE_DRIFT = ' See the drift alert.';

const HAPPENED = {
  default: 'is in default',
  'below-investment-grade': 'has fallen below investment grade',
  notches: 'has fallen three notches or more within a year',
} as const;

function evidenceOf({ source, from, to, date }: PartyFall): string {
  if (!source) return `so marked in the report of ${date}`;
  return `${from ? `${from} to ` : ''}${to} on ${date} (${source})`;
}

/** Why the outcome did or did not move. */
function effectOf({ assessment, history, items }: SubjectView, fall: PartyFall): string {
  if (assessment?.status !== 'scored') return 'The subject cannot be scored, so no outcome shows it.';
  const points = history.filter(({ status }) => status === 'scored');
  const at = points.findLastIndex(
    ({ date, movement }) => date >= fall.date && movement?.obligors.some(({ key }) => key === fall.key),
  );
  const moves = items.flatMap(({ trancheId }) => {
    const [was, is] = [points[at - 1], points[at]].map(
      (point) => point && outcomeOf(point.outcomes, trancheId),
    );
    return was && is && was !== is
      ? [`${trancheId ? `tranche ${trancheId}` : 'the outcome'} from ${was} to ${is}`]
      : [];
  });
  const { causes = [], obligors = [] } = points[at]?.movement ?? {};
  const isAlone = causes.length === 1 && obligors.length === 1;
  if (moves.length > 0) return `${isAlone ? 'That' : 'With other changes, that'} moved ${listOf(moves)}.`;

  const outcome = `the outcome is ${assessment.outcome}`;
  if (!fall.source) return `The scorecard counts it as in default, and with that ${outcome}.`;
  const own = assessment.exposures.filter(({ key }) => key === fall.key);
  const used = own.filter(({ role, share }) => share > 0 && role !== 'repo counterparty');
  const counted = used.find(({ rating }) => {
    const parsed = parseRating(rating ?? '');
    return parsed.status === 'rated' && parsed.notch >= Math.min(fall.notch, 21);
  });
  if (counted) return `The scorecard counts it at ${counted.rating}, and with that ${outcome}.`;
  if (used[0])
    return `The scorecard takes it as ${used[0].rating ?? 'unrated'} and does not use this rating, so ${outcome}.`;
  if (own.some(({ role }) => role === 'repo counterparty'))
    return `The scorecard looks through to the collateral, so ${outcome}.`;
  const roles = listOf(fall.roles.map(({ role }) => role));
  return own.length > 0
    ? `As ${roles} it has no weight in the score, and counts only in tests and caps. With those, ${outcome}.`
    : `As ${roles} it is not among the scorecard's credit exposures, and ${outcome}.`;
}

function fallCondition(view: SubjectView, fall: PartyFall): Condition {
  const { key, name, kind, roles, source, from, to, date, notch } = fall;
  const effect = effectOf(view, fall);
  const isLinked = alertingDrifts(view).some(
    ({ direction, obligors }) => direction === 'down' && obligors.some((obligor) => obligor.key === key),
  );
  return {
    kind: 'party-deterioration',
    key: keyOf(fall),
    severity: kind === 'default' ? 'critical' : 'warning',
    gravity: notch,
    summary: `${name} (${stakeOf(fall)}) ${HAPPENED[kind]}: ${evidenceOf(fall)}. ${effect}${isLinked ? SEE_DRIFT : ''}`,
    direction: 'down',
    groupKey: `obligor:${key}`,
    details: {
      trigger: kind,
      obligor: name,
      obligorKey: key,
      role: roles[0]?.role,
      roles,
      share: shareOf(fall),
      source,
      from,
      to,
      date,
      effect,
      linkedTo: isLinked ? 'scorecard-drift' : undefined,
    },
  };
}

function smallLoansCondition(view: SubjectView, falls: readonly PartyFall[]): Condition[] {
  if (falls.length === 0) return [];
  const share = sumOf(falls, shareOf);
  const names = falls.toSorted((a, b) => shareOf(b) - shareOf(a)).map(({ name }) => name);
  return [
    {
      kind: 'party-deterioration',
      key: 'party:small-borrowers',
      severity: 'warning',
      gravity: Math.floor(share / view.policy.partyShare),
      summary: `The tape marks borrowers with ${percent(share)} of the pool as in default: ${listOf(names, 10)}. They are counted as defaulted.`,
      direction: 'down',
      details: { trigger: 'default', role: 'borrower', borrowers: names.slice(0, 1000), share },
    },
  ];
}

const OMITTED =
  ' A later report leaves out its name, or the identifier that it was reached by, so the outcome may no longer show this. Send the report again in full, or close this alert.';

/** An empty field is no good news, so the alert on a party that has dropped out through one stays for a person. */
function omittedConditions({ held = [], assessment }: SubjectView, falls: readonly PartyFall[]): Condition[] {
  const isNamed = (key: unknown) => assessment?.exposures.some((exposure) => exposure.key === key);
  return held.flatMap((condition) => {
    const { obligorKey: key, omitted, role } = condition.details;
    if (condition.kind !== 'party-deterioration' || falls.some((fall) => fall.key === key)) return [];
    if (omitted) return role !== 'issuer' && isNamed(key) ? [] : [condition];
    if (!assessment?.omittedParties?.some((other) => other === key)) return [];
    const details = { ...condition.details, omitted: true, linkedTo: undefined };
    return [{ ...condition, summary: condition.summary.replace(SEE_DRIFT, '') + OMITTED, details }];
  });
}

/** Anyone that the subject's facts name has defaulted or fallen, whether or not the scorecard moves. */
export function partyDeterioration(view: SubjectView): Condition[] {
  const inForce = view.assessment?.partyFalls ?? [];
  const others = view.assessment?.status === 'scored' ? view.history.slice(-1) : view.history;
  const all = [...inForce, ...others.flatMap(({ partyFalls = [] }) => partyFalls)];
  const falls = [...groupBy(all, ({ key }) => key).values()].flatMap((ofParty) =>
    ofParty.toSorted((a, b) => b.notch - a.notch).slice(0, 1),
  );
  return [
    ...falls
      .filter((fall) => !isSmallLoan(view, fall) && isNews(view, fall))
      .map((fall) => fallCondition(view, fall)),
    ...smallLoansCondition(
      view,
      falls.filter((fall) => isSmallLoan(view, fall)),
    ),
    ...omittedConditions(view, falls),
  ];
}
