import type { SubjectJson, WhatIfBody } from '@notchwatch/api';
import type { StepInput } from '@notchwatch/analysis';
import { Checkbox, choices, Input, Select, TextArea, type Entries } from '../ui/form.tsx';
import { jsonIn } from './parts.tsx';

type Purchase = NonNullable<Extract<StepInput, { kind: 'trade' }>['buy']>[number];

const SCOPES = ['obligor', 'family', 'country', 'industry'] as const;
const BOUGHT: readonly Purchase['instrumentType'][] = [
  'bond',
  'commercial-paper',
  'deposit',
  'government',
  'agency',
];

function tradeIn({
  sell,
  sellAmount,
  buy,
  buyAmount,
  buyMaturity,
  buyRating,
  buyType,
}: Entries): StepInput | undefined {
  if (sellAmount && !sell) throw new Error('Say which issuer or security to sell.');
  if ((buy ?? buyAmount) && !(buy && buyAmount && buyMaturity))
    throw new Error('A purchase needs an issuer, an amount and a maturity.');
  if (!sell && !buy) return undefined;
  const purchase = {
    issuer: buy,
    instrumentType: BOUGHT.find((type) => type === buyType) ?? 'bond',
    marketValue: Number(buyAmount),
    maturityDate: buyMaturity,
    ratings: buyRating ? [{ rating: buyRating }] : undefined,
  };
  return {
    kind: 'trade',
    sell: sell ? [{ issuer: sell, amount: sellAmount ? Number(sellAmount) : undefined }] : [],
    buy: buy ? [purchase] : [],
  };
}

/** Every part of the form that is filled in is one step. */
export function scenarioIn(entries: Entries): WhatIfBody {
  const { name, monitors, redeem, proRata, defaults, rents, events } = entries;
  const notches = Number(entries.notches ?? 1);
  const steps: (StepInput | '' | undefined)[] = [
    tradeIn(entries),
    name && { kind: 'downgrade', scope: SCOPES.find((scope) => scope === entries.scope), name, notches },
    monitors && { kind: 'resolve-monitors', notches: Math.abs(notches) },
    redeem && { kind: 'redeem', share: Number(redeem) / 100, paidFrom: proRata ? 'pro-rata' : 'shortest' },
    defaults && { kind: 'raise-defaults', multiplier: Number(defaults) },
    rents && { kind: 'cut-rents', share: Number(rents) / 100 },
  ];
  const scenario = {
    steps: steps.flatMap((step) => step || []),
    events: events ? [jsonIn(events, 'The events')].flat() : [],
  };
  if (scenario.steps.length + scenario.events.length === 0)
    throw new Error('Fill in at least one thing to suppose.');
  return scenario;
}

const PERCENT = { type: 'number', min: 0.01, max: 99.99, step: 'any' };
const AMOUNT = { type: 'number', min: 0.01, step: 'any' };

/** With a `kind`, only what applies to that kind of subject. */
export function ScenarioFields({ kind }: { readonly kind?: SubjectJson['kind'] }) {
  const offers = (one: SubjectJson['kind']) => kind === undefined || kind === one;
  return (
    <>
      <div className="fields">
        <Select label="Downgrade" name="scope" options={choices(SCOPES)} />
        <Input label="Name" name="name" maxLength={500} />
        <Input
          label="By notches"
          name="notches"
          type="number"
          min={-20}
          max={20}
          defaultValue={1}
          hint="A negative number upgrades."
        />
      </div>
      <Checkbox label="Resolve every negative Monitor as a downgrade" name="monitors" />
      <div className="fields">
        {offers('fund') && (
          <Input label={kind ? 'Redeem, %' : 'Redeem from every fund, %'} name="redeem" {...PERCENT} />
        )}
        {offers('fund') && (
          <Select
            label="Paid from"
            name="proRata"
            options={[
              ['', 'The shortest holdings'],
              ['yes', 'All holdings alike'],
            ]}
          />
        )}
        {offers('deal') && (
          <Input label="Multiply defaults by" name="defaults" type="number" min={0.01} max={100} step="any" />
        )}
        {offers('reit') && <Input label="Cut rents, %" name="rents" {...PERCENT} />}
      </div>
      {kind === 'fund' && (
        <>
          <div className="fields">
            <Input label="Sell an issuer or a security" name="sell" hint="Into cash." />
            <Input label="Amount to sell" name="sellAmount" {...AMOUNT} hint="All of it when empty." />
          </div>
          <div className="fields">
            <Input label="Buy an issuer" name="buy" hint="From cash." />
            <Input label="Amount to buy" name="buyAmount" {...AMOUNT} />
            <Input label="Maturity" name="buyMaturity" type="date" />
            <Input label="Rating" name="buyRating" hint="The one on record when empty." />
            <Select label="Instrument" name="buyType" options={choices(BOUGHT)} />
          </div>
        </>
      )}
      <details>
        <summary>Any other events</summary>
        <TextArea label="Events, as JSON" name="events" rows={5} maxLength={1_000_000} spellCheck={false} />
      </details>
    </>
  );
}
