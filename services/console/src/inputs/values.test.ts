import { describe, expect, it } from 'vitest';
import { restatement, valuesInForce, textOf, type InputField } from './values.ts';

const maxShare: InputField = {
  path: ['policy', 'maxShare'],
  label: 'Most in one',
  kind: 'percent',
  emptied: {},
};
const floor: InputField = { path: ['policy', 'floor'], label: 'Floor', kind: 'text', emptied: {} };
const days: InputField = { path: ['days'], label: 'Days', kind: 'number' };
const sponsor: InputField = { path: ['sponsor', 'name'], label: 'Sponsor', kind: 'text', alone: true };
const grade = (factor: string): InputField => ({
  path: ['grades', factor, 'grade'],
  label: factor,
  kind: 'text',
  restates: 2,
  emptied: null,
});

describe("the analyst's inputs", () => {
  it('stand until their part is restated whole', () => {
    const events = [{ days: 1, policy: { floor: 'A', maxShare: 0.1 } }, { policy: { floor: 'BBB' } }];
    expect(valuesInForce([maxShare, floor, days], events)).toEqual({ days: 1, policy: { floor: 'BBB' } });
  });

  it('show and store percentages without binary noise', () => {
    expect(textOf(maxShare, { policy: { maxShare: 0.07 } })).toBe('7');
    expect(restatement([maxShare], { 'policy/maxShare': '1.1' }, undefined, undefined)).toEqual({
      policy: { maxShare: 0.011 },
    });
  });

  it("restate only what was edited, and keep a colleague's change to the same part", () => {
    const opened = { days: 1, policy: { floor: 'A' } };
    const latest = { days: 2, policy: { floor: 'BBB' } };
    const texts = { days: '1', 'policy/floor': 'A', 'policy/maxShare': '5' };
    expect(restatement([maxShare, floor, days], texts, opened, latest)).toEqual({
      policy: { floor: 'BBB', maxShare: 0.05 },
    });
  });

  it("refuse to overwrite a colleague's change to the same field unseen", () => {
    expect(() => restatement([days], { days: '3' }, { days: 1 }, { days: 2 })).toThrow(
      'Days has been changed to 2',
    );
  });

  it('keep a zero, and empty a part only where the event can say so', () => {
    expect(restatement([days], { days: '0' }, { days: 1 }, { days: 1 })).toEqual({ days: 0 });
    const values = {
      days: 1,
      policy: { floor: 'A' },
      grades: { age: { grade: 'low' }, size: { grade: 'high' } },
    };
    expect(restatement([floor], {}, values, values)).toEqual({ policy: {} });
    expect(
      restatement([grade('age'), grade('size')], { 'grades/size/grade': 'high' }, values, values),
    ).toEqual({ grades: { age: null } });
    expect(() => restatement([days], {}, values, values)).toThrow('Days can be changed, but not emptied');
  });

  it("do not give a new sponsor the old one's ratings", () => {
    const values = { sponsor: { name: 'Quay Bank', ratings: [{ rating: 'AA' }] } };
    expect(restatement([sponsor], { 'sponsor/name': 'Pier Bank' }, values, values)).toEqual({
      sponsor: { name: 'Pier Bank' },
    });
  });
});
