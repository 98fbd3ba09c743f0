import { expect, it } from 'vitest';
import { indexSubjects } from './near-subjects.ts';

const isNear = (known: string, fresh: string) => ({
  asIds: indexSubjects([{ subjectId: known }]).nearest({ subjectId: fresh }) !== undefined,
  asNames:
    indexSubjects([{ subjectId: 'A1', name: known }]).nearest({ subjectId: 'B2', name: fresh }) !== undefined,
});

it.each([
  ['F1', 'F l'],
  ['F1', 'f1'],
  ['F1', 'F-1'],
  ['F1', 'F01'],
  ['F1', 'Ｆ１'],
  ['F10', 'F1O'],
  ['S000004321', 'S00004321'],
  ['Harbor Prime', 'Harbour Prime'],
  ['Harbor Prime', 'Harbor Prmie'],
  ['Harbor Prime', 'Harbor Prim'],
  ['Harbor Prime', 'Harber Prime'],
  ['Harbor Prime', 'HARBOR_PRIME'],
  ['Harbor Prime', 'HarborPrime'],
  ['Fund 2029', 'Fnud 2029'],
  ['北浜マネーファンド', '北浜マネファンド'],
])('takes %s and %s for a near miss', (known, fresh) => {
  expect(isNear(known, fresh)).toEqual({ asIds: true, asNames: true });
  expect(isNear(fresh, known)).toEqual({ asIds: true, asNames: true });
});

it.each([
  ['F1', 'F2'],
  ['F1', 'F10'],
  ['F1', 'D1'],
  ['F12', 'F21'],
  ['Fund 2029', 'Fund 2030'],
  ['Fund 2029', 'Fnud 2030'],
  ['Fund A', 'Fund B'],
  ['Fund I', 'Fund L'],
  ['Fund II', 'Fund III'],
  ['Fund VII', 'Fund VIII'],
  ['CLASSA', 'CLASSB'],
  ['VMFXX', 'VMRXX'],
  ['CLO 2026-1', 'CLO 2026-1A'],
  ['CLO 1-11', 'CLO 11-1'],
  ['Harbor USD Fund', 'Harbor AUD Fund'],
  ['Harbor Prime', 'Harbor Prime Plus'],
  ['第1回ファンド', '第2回ファンド'],
  ['---', '***'],
])('takes %s and %s for siblings', (known, fresh) => {
  expect(isNear(known, fresh)).toEqual({ asIds: false, asNames: false });
  expect(isNear(fresh, known)).toEqual({ asIds: false, asNames: false });
});

it('sees a name that was given as an id', () => {
  const book = indexSubjects([{ subjectId: 'F1', name: 'Harbor Prime, Inc.' }]);
  expect(book.nearest({ subjectId: 'Harbor Prime' })?.subjectId).toBe('F1');
});
