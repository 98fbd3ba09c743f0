import { z } from 'zod';
import type { AlertKind } from './condition.ts';

/** What an alert says beside its summary, which tells what happened. */
export interface Guidance {
  readonly whyItMatters: string;
  readonly nextStep: string;
}

type Words = readonly [whyItMatters: string, nextStep: string];

const BY_KIND: Readonly<Record<AlertKind, Words>> = {
  'redemption-gate': [
    'Investors cannot redeem in full on demand. The scorecard takes no account of that, so its outcome flatters the fund.',
    'Confirm the terms and the expected recovery with the manager, then take a rating action.',
  ],
  'scorecard-drift': [
    'The rating in force is higher than the methodology now supports.',
    'Check the cause in the explanation. Then downgrade, place the rating on Monitor, or affirm it with a reason.',
  ],
  'party-deterioration': [
    'The subject relies on this party, and can lose by it even where the scorecard does not move.',
    'Find out whether the exposure will be sold, replaced or covered. If it will not, review the rating.',
  ],
  'automated-judgement': [
    'An opinion that no person sent makes the subject look better than it would without it.',
    'Check the input. Send it yourself if you agree with it, and undo its load if you do not.',
  ],
  'monitor-placement': [
    'The rating is likely to change, and nothing yet tells those who rely on it.',
    'Place the rating on Monitor, or decide on it now.',
  ],
  'covenant-breach': [
    'A breach can redirect cash or let lenders call their loans, whatever the outcome shows.',
    'Check what the documents require on a breach, and whether it has been cured or waived. Then review the rating.',
  ],
  'policy-breach': [
    'The rating assumes that the fund keeps to its investment policy.',
    'Ask the manager when it will be back within the limit. If the policy has changed, record the new one.',
  ],
  performance: [
    'It is doing worse than the base case that the rating rests on, which uses up its cushion.',
    'Compare the trend with the headroom that is left, and decide whether the base case still holds.',
  ],
  'significant-change': [
    'The grounds on which the rating was given have changed.',
    'Review the rating on the new facts, and affirm or change it.',
  ],
  'thin-headroom': [
    'A small further move would put the outcome below the rating.',
    'Look at the trend, and try the move under "What if". Acknowledged, it comes back if it gets worse.',
  ],
  'late-report': [
    'The outcome rests on an old portfolio, and would not show a fall since then.',
    'Ask for the report and upload it. If a date has been promised, snooze until then.',
  ],
  'data-quality': [
    'The outcome rests on data that is missing or doubtful, so it may be wrong in either direction.',
    'Supply or correct what is named above. The alert then clears by itself.',
  ],
};

/** Where a trigger or a direction calls for other words than its kind. */
const BY_CASE: Readonly<Record<`${AlertKind}:${string}`, Words>> = {
  'redemption-gate:gate-risk': [
    'The fund is near the point at which it may restrict redemptions.',
    'Ask the manager about outflows and liquidity, and consider placing the rating on Monitor.',
  ],
  'redemption-gate:lifted': [
    'Investors could not redeem in full for a time, and the lifting does not undo that.',
    'Review the rating, then resolve this alert.',
  ],
  'scorecard-drift:up': [
    'The methodology now indicates a better outcome than the rating in force.',
    'If the improvement looks lasting, upgrade. Otherwise acknowledge it, and look again at the next review.',
  ],
  'scorecard-drift:unrated': [
    'It has no assigned rating, and its outcome has moved from where it stood.',
    'Check the cause in the explanation. Assign a rating if it needs one, and otherwise acknowledge.',
  ],
  'monitor-placement:placed': [
    'A rating on Monitor is waiting for a decision.',
    'Once the question is settled, decide on the rating or remove it from Monitor.',
  ],
  'monitor-placement:obligor': [
    'A watch often ends in a rating change, and this obligor matters to the subject.',
    'If the move would change the outcome, consider placing the rating on Monitor. Otherwise acknowledge it.',
  ],
  'data-quality:possible-match': [
    'If the two names are one obligor, the outcome is missing bad news.',
    'Accept or reject the match.',
  ],
  'data-quality:smaller-report': [
    'A part of a report may have replaced the whole, and hidden what was in the rest.',
    'Say whether the second report adds to the first, or undo its load. If it is right, resolve this alert.',
  ],
  'data-quality:suspect': [
    'A part of a report can hide what was in the rest. Until this is answered, the report clears no alert and raises none for a rise.',
    'Send the whole report, or undo its load. If you have checked that it is right, resolve this alert.',
  ],
  'data-quality:feed-stopped': [
    'While no rating changes come in, a downgrade raises no alert.',
    'Check the program that sends them, and load the changes that were missed.',
  ],
  'data-quality:source-failing': [
    'While no filings come in, the outcome rests on old ones and a fall raises no alert.',
    'Read the failure under "Following", and check again once it has been put right.',
  ],
  'data-quality:failing': [
    'New facts are not reaching the outcome, so a fall would raise no alert.',
    "Look at the latest load, and undo it if it is wrong. Otherwise ask an admin to read the server's log.",
  ],
};

interface Told {
  readonly kind: string;
  readonly holds: boolean;
  readonly direction?: string;
  readonly recommendedRating?: string;
  readonly mutedBy?: string;
  readonly details: unknown;
}

const stated = z.object({
  trigger: z.string().optional(),
  assignedRating: z.string().nullish(),
  suspect: z.boolean().optional(),
});

export function guidanceFor({ kind, holds, direction, recommendedRating, mutedBy, details }: Told): Guidance {
  const known: Readonly<Partial<Record<string, Words>>> = { ...BY_KIND, ...BY_CASE };
  const { trigger, assignedRating, suspect } = stated.safeParse(details).data ?? {};
  const [whyItMatters, step] =
    known[`${kind}:${suspect ? 'suspect' : (trigger ?? (assignedRating ? direction : 'unrated'))}`] ??
    known[kind] ??
    BY_KIND['significant-change'];
  if (!holds) return { whyItMatters, nextStep: 'Nothing: its condition no longer holds.' };
  if (mutedBy) return { whyItMatters, nextStep: 'Deal with the restriction on redemptions first.' };
  const source = kind === 'scorecard-drift' ? 'indicates' : 'calls for';
  return {
    whyItMatters,
    nextStep: recommendedRating ? `${step} The methodology ${source} ${recommendedRating}.` : step,
  };
}
