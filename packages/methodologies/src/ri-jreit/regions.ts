export interface Place {
  readonly region: string;
  /** In the metropolitan area of Tokyo, Osaka, Nagoya or Fukuoka, taken by whole prefectures. */
  readonly majorMarket: boolean;
}

export const GREATER_TOKYO = 'Greater Tokyo';

/** Prefectures, then the large cities and areas that lists give in their place. */
// prettier-ignore
const PLACES: readonly (readonly [region: string, majorMarket: boolean, prefectures: string, others: string])[] = [
  [GREATER_TOKYO, true, '東京都 tokyo 神奈川県 kanagawa 埼玉県 saitama 千葉県 chiba', '首都圏 都心 23区 横浜 yokohama 川崎 kawasaki さいたま'],
  ['Kansai', true, '大阪府 osaka 京都府 kyoto 兵庫県 hyogo', '近畿 kinki 関西 kansai 神戸 kobe'],
  ['Kansai', false, '滋賀県 shiga 奈良県 nara 和歌山県 wakayama 三重県 mie', ''],
  ['Chubu', true, '愛知県 aichi', '名古屋 nagoya'],
  ['Chubu', false, '新潟県 niigata 富山県 toyama 石川県 ishikawa 福井県 fukui 山梨県 yamanashi 長野県 nagano 岐阜県 gifu 静岡県 shizuoka', '中部 chubu 東海 tokai 北陸 hokuriku 金沢 kanazawa'],
  ['Kyushu', true, '福岡県 fukuoka', '博多 hakata'],
  ['Kyushu', false, '佐賀県 saga 長崎県 nagasaki 熊本県 kumamoto 大分県 oita 宮崎県 miyazaki 鹿児島県 kagoshima', '九州 kyushu'],
  ['Other Kanto', false, '茨城県 ibaraki 栃木県 tochigi 群馬県 gunma', '関東 kanto'],
  ['Hokkaido', false, '北海道 hokkaido', '札幌 sapporo'],
  ['Tohoku', false, '青森県 aomori 岩手県 iwate 宮城県 miyagi 秋田県 akita 山形県 yamagata 福島県 fukushima', '東北 tohoku 仙台 sendai'],
  ['Chugoku', false, '鳥取県 tottori 島根県 shimane 岡山県 okayama 広島県 hiroshima 山口県 yamaguchi', '中国 chugoku'],
  ['Shikoku', false, '徳島県 tokushima 香川県 kagawa 愛媛県 ehime 高知県 kochi', '四国 shikoku'],
  ['Okinawa', false, '沖縄県 okinawa', '那覇 naha'],
];

const placeByName = new Map<string, Place>();
const prefectureNames: string[] = [];
for (const [region, majorMarket, prefectures, others] of PLACES) {
  const inFull = prefectures.split(' ').filter((name) => /[都道府県]$/.test(name));
  prefectureNames.push(...inFull);
  const bare = inFull.map((name) => name.replace(/[都府県]$/, ''));
  for (const name of [...prefectures.split(' '), ...bare, ...others.split(' ')])
    if (name) placeByName.set(name, { region, majorMarket });
}

const FULL_PREFECTURE = new RegExp(prefectureNames.join('|'));
const JAPANESE_NAME = new RegExp([...placeByName.keys()].filter((name) => !/^[a-z]/.test(name)).join('|'));

/** A Japanese address starts with its prefecture and an English one ends with it: Ibaraki, Osaka is in Kansai. */
export function placeOf(location: string | undefined): Place | undefined {
  const text = (location ?? '').normalize('NFKC').toLowerCase();
  const japanese = FULL_PREFECTURE.exec(text) ?? JAPANESE_NAME.exec(text);
  const words = text
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .split(/[^a-z]+/);
  return placeByName.get(japanese?.[0] ?? words.findLast((word) => placeByName.has(word)) ?? '');
}
