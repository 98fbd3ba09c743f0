import { wordsOf } from '../text/words.ts';

// The words of which a section's heading is made. A fund's or an issuer's name always has some word besides.
const SECTION_WORDS = new Set(
  `a b c d e f g h i ii iii iv v vi and or of on in the for with to by at non un other others total sub related
  continued contd page listed unlisted awaiting listing stock stocks exchange exchanges privately placed private
  debt equity equities fixed income money market markets short long term reserves cash equivalent equivalents
  instrument instruments security securities bond bonds note notes debenture debentures convertible zero coupon
  floating rate deposit deposits certificate certificates commercial paper papers bill bills treasury treasuries
  government governments govt sovereign central state development loan loans agency agencies corporate corporates
  municipal securitised securitized asset assets mortgage backed pass through repo repos reverse repurchase agreement
  agreements tri party triparty treps cblo derivative derivatives future futures option options swap swaps forward
  forwards interest index currency foreign domestic international overseas mutual fund funds unit units traded
  alternative investment investments trust trusts real estate infrastructure reit reits invit invits preference
  preferred shares share warrants margin net current receivables payables liabilities holdings positions portfolio
  us u s time strips perpetual rediscounting arbitrage gold silver commodities`.split(/\s+/),
);
const JAPANESE_SECTION =
  /^(国内|外国|外貨建|邦貨建|その他)?の?\p{L}{0,6}(債券?|証券|預金|株式|資産|ペーパー|ローン)$/u;

/** Whether a label names only a kind of asset, as "(b) Privately placed / Unlisted" does. */
export function isAssetClass(label: string): boolean {
  const words = wordsOf(label.slice(0, 200));
  return (
    words !== '' && words.split(' ').every((word) => SECTION_WORDS.has(word) || JAPANESE_SECTION.test(word))
  );
}

/** A heading that divides the section above it, and says nothing of what its rows are. */
export const isListingLabel = (label: string): boolean =>
  /^(\(?\w{1,3}[.)] ?)?((un)?listed|awaiting|privately placed)\b(?!.*\b(bonds?|debentures?|debt|equit|shares))/i.test(
    label,
  );

/** "(a)" or "II." in a cell of its own, before a section's heading. */
export const isEnumerator = (text: string): boolean =>
  /^(\(?([a-z]|[ivx]{1,4})[.)]|[IVX]{1,4}|\|)$/i.test(text);

const GRAND_TOTAL =
  /^(grand total|(total )?net assets?( value)?|total (aum|net asset value)|gesamtsumme|fondsvermögen|総\s*合?\s*計|純資産(総額|合計)?)\s*(\(.*\)|[-–—:]? ?[\d.]+ ?%)?[\s:*]*$/i;

/** The total of a whole portfolio, which nothing of the portfolio follows. */
export const isGrandTotalLabel = (label: string): boolean => GRAND_TOTAL.test(label.normalize('NFKC'));

export const isNotesLabel = (label: string): boolean =>
  /^((foot)?notes?( (&|and) \w+| to .*)?|disclaimers?|disclosures?|[(（]?注\d?[)）]?|注記|備考)\s*([:：].*|-)?$/i.test(
    label,
  );
