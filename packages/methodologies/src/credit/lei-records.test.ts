import { byEffect, recordInMemory, type DomainEvent, type Mention } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import { event, rated } from '../funds/fixtures.ts';
import { CreditBook } from './credit-book.ts';
import { identityWarnings } from './possible-matches.ts';

const [A, B, C] = ['1', '2', '3'].map((serial) => {
  const base = serial.padStart(18, '9');
  return base + String(98n - (BigInt(`${base}00`) % 97n)).padStart(2, '0');
}) as [string, string, string];

const GLEIF_DATE = '2026-06-01';
const described = (lei: string, name: string, more = {}) =>
  event('lei.described', GLEIF_DATE, { lei, name, ...more });
const related = (lei: string, relation: string, to: string | null) =>
  event('lei.related', GLEIF_DATE, { lei, relation, to });
const bookOf = (mentions: Mention[], ...events: DomainEvent[]) =>
  new CreditBook(mentions, recordInMemory(events).sort(byEffect));

const HELD = { name: 'Pine Funding', lei: A };
const OWNED = [
  described(A, 'PINE FUNDING LIMITED', { country: 'GB', otherNames: ['Larch Funding Limited'] }),
  described(B, 'PINE GROUP PLC'),
  related(A, 'parent', B),
];
const isReachedBy = (name: string, mentions: Mention[], ...events: DomainEvent[]) => {
  const book = bookOf(mentions, ...events, rated(name, 'Ba1'));
  return mentions.map((mention) => book.announcements(mention).length > 0);
};

describe('GLEIF’s records', () => {
  it('give a family and a country, and leave the key and the name as they were', () => {
    const { key, name } = bookOf([HELD]).obligor(HELD);
    expect(bookOf([HELD], ...OWNED).obligor(HELD)).toMatchObject({
      key,
      name,
      familyName: 'PINE GROUP PLC',
      country: 'GB',
    });
    expect(bookOf([HELD], ...OWNED, related(A, 'parent', null)).obligor(HELD).familyKey).toBe(key);
  });

  it.each(['1900-01-01', '2026-12-01'])('give way to a registration of %s', (date) => {
    const registered = (data: object) => event('obligor.registered', date, { name: 'Pine Funding', ...data });
    const under = (data: object) => bookOf([HELD], registered(data), ...OWNED).obligor(HELD);
    expect(under({ parent: 'Oak', country: 'JE' })).toMatchObject({ familyName: 'Oak', country: 'JE' });
    expect(under({ parent: null })).toMatchObject({ familyName: 'Pine Funding', country: 'GB' });
    expect(
      isReachedBy('Larch Funding Ltd', [HELD], registered({ removedAliases: ['Larch Funding'] }), ...OWNED),
    ).toEqual([false]);
  });

  it('let a former name reach the holding, unless another company has it now', () => {
    expect(isReachedBy('Larch Funding Ltd', [HELD], ...OWNED)).toEqual([true]);
    expect(isReachedBy('Larch Funding Ltd', [HELD, { name: 'Larch Funding', lei: C }], ...OWNED)).toEqual([
      false,
      true,
    ]);
    expect(isReachedBy('Pine Group PLC', [HELD], ...OWNED)).toEqual([false]);
  });

  it('make a branch, and a duplicate, one obligor with the original', () => {
    const bank = described(B, 'Alder Bank AG', { country: 'DE' });
    const branch = [described(A, 'Alder Tokyo', { country: 'JP' }), related(A, 'head-office', B), bank];
    expect(isReachedBy('Alder Bank AG', [HELD], ...branch)).toEqual([true]);
    expect(bookOf([HELD], ...branch).obligor(HELD)).toMatchObject({ country: 'DE', lei: B });
    expect(
      isReachedBy('Alder Bank AG', [HELD], bank, described(A, 'Pine', { duplicate: true, successors: [B] })),
    ).toEqual([true]);
  });

  it('put a merged company under its successor, whose ratings stay its own', () => {
    const merged = [
      described(A, 'Pine Funding', { successors: [C] }),
      related(A, 'parent', B),
      described(C, 'Heir Bank'),
    ];
    expect(bookOf([HELD], ...merged).obligor(HELD).familyName).toBe('Heir Bank');
    expect(isReachedBy('Heir Bank', [HELD], ...merged)).toEqual([false]);
  });

  it('bridge a gap in the chain with the ultimate parent, named or not', () => {
    const book = bookOf([HELD], ...OWNED, related(A, 'ultimate-parent', C));
    expect(book.parents(book.obligor(HELD)).map(({ name }) => name)).toEqual(['PINE GROUP PLC', `LEI ${C}`]);
  });

  it('join no company to a state', () => {
    const [bill, bank] = [{ name: 'United States Treasury', lei: A }, { name: 'Pine Funding Limited' }];
    expect(isReachedBy('United States', [bill, bank], ...OWNED)).toEqual([true, false]);
    expect(
      bookOf([HELD], described(B, 'Kingdom of Norway'), related(A, 'parent', B)).obligor(HELD).familyName,
    ).toBe('Pine Funding');
  });

  it('show an LEI that is printed beside another company’s name', () => {
    const codes = (name: string) =>
      identityWarnings([], bookOf([{ name, lei: A }], ...OWNED)).map(({ code }) => code);
    expect(['Pine Funding', 'Larch Funding', 'Cedar Power'].map(codes)).toEqual([
      [],
      [],
      ['one-lei-two-names'],
    ]);
  });
});
