import { dateOfSerial } from '../table/dates.ts';
import type { Vocabulary } from './common.ts';

export const USES = {
  expected: 'a known use',
  spellings: [
    // Before housing: サービス付き高齢者向け住宅 is a care home.
    ['healthcare', /health|senior|nursing|medical|hospital\b|ヘルスケア|老人|高齢者|シニア|病院|医療/],
    ['hotel', /hotel|hospitality|resort|ryokan|ホテル|旅館|宿泊|リゾート/],
    ['office', /office|オフィス|事務所/],
    ['residential', /residen|apartment|housing|住宅|住居|居住|レジデン|マンション/],
    ['logistics', /logistic|warehouse|distribution|物流|倉庫/],
    ['retail', /retail|commercial|shop|mall|商業|店舗/],
    ['other', /^(others?|その他)$/],
  ],
} as const satisfies Vocabulary<string>;

export const STATUSES = {
  expected: 'operating, development or contracted',
  spellings: [
    ['development', /develop|construction|開発|建設中|建築中|未竣工/],
    ['contracted', /contracted|forward|to be acquired|取得予定|契約済|フォワード/],
    ['operating', /^(operating|owned|held|existing)|稼働|運用|保有|取得済/],
  ],
} as const satisfies Vocabulary<string>;

/** True for shared title. */
export const TITLES: Vocabulary<boolean> = {
  expected: 'sole, sectional or common title',
  spellings: [
    [true, /sectional|compartment|strata|common|co-?own|shared|joint|区分|共有/],
    [false, /sole|full|freehold|fee simple|leasehold|ownership|beneficia|所有|単独|借地|地上権|受益権/],
  ],
};

export const UNDISCLOSED = /^\(?(非開示|非公表|not disclosed|undisclosed|confidential)/i;

const ERA_STARTS: Readonly<Record<string, number>> = {
  昭: 1925,
  s: 1925,
  平: 1988,
  h: 1988,
  令: 2018,
  r: 2018,
};

/** The year of "2005", "Mar 2005", "2005年3月", "平成17年3月", "H17.3" or a spreadsheet's day number. */
export function yearIn(written: string): number | undefined {
  const text = written.normalize('NFKC').toLowerCase();
  const [, era = '', count = ''] = /^([昭平令shr])[和成]?\s?(元|\d\d?)(?!\d)/.exec(text) ?? [];
  const eraStart = ERA_STARTS[era];
  if (eraStart) return eraStart + (count === '元' ? 1 : Number(count));
  const dated = /^\d{5}$/.test(text) ? (dateOfSerial(Number(text)) ?? '') : text;
  const year = /(?<!\d)(?:18|19|20)\d\d(?=\d\d(?:\d\d)?$|\D|$)/.exec(dated)?.[0];
  return year === undefined ? undefined : Number(year);
}
