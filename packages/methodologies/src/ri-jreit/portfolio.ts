import { compareText, type IsoDate, type Property } from '@notchwatch/events';
import { groupBy, settle, sumOf } from '../core/arithmetic.ts';
import type { Parameters } from './parameters.ts';
import { GREATER_TOKYO, placeOf, type Place } from './regions.ts';

export interface Asset extends Property {
  /** The analyst's valuation, else the appraisal, else the price. */
  readonly value: number;
  readonly valued: boolean;
  readonly place: Place | undefined;
}

export interface Slice {
  readonly name: string;
  readonly share: number;
}

const valueOf = ({ value }: Asset): number => value;
const priceOf = ({ acquisitionPrice }: Asset): number => acquisitionPrice;
const isOperating = ({ status = 'operating' }: Asset): boolean => status === 'operating';

/** A weighted mean over the items that have the figure; null if they are too small a part of the whole. */
export function coveredMean<Item>(
  items: readonly Item[],
  weightOf: (item: Item) => number,
  figureOf: (item: Item) => number | boolean | undefined,
  parameters: Parameters,
): number | null {
  const known = items.filter((item) => figureOf(item) !== undefined);
  const weight = sumOf(known, weightOf);
  if (weight === 0 || settle(weight / sumOf(items, weightOf)) < parameters.minimumCoverage) return null;
  return sumOf(known, (item) => weightOf(item) * Number(figureOf(item))) / weight;
}

/** Each group's share of `whole`, largest first. */
export function slicesOf<Item>(
  items: readonly Item[],
  nameOf: (item: Item) => string,
  weightOf: (item: Item) => number,
  whole = sumOf(items, weightOf),
): Slice[] {
  return [...groupBy(items, nameOf)]
    .map(([name, members]) => ({ name, share: sumOf(members, weightOf) / whole }))
    .sort((a, b) => b.share - a.share || compareText(a.name, b.name));
}

function assetOf(property: Property, parameters: Parameters): Asset {
  const { assessedValue, appraisalValue, acquisitionPrice, location } = property;
  const valuation = assessedValue ?? (appraisalValue && appraisalValue * (1 - parameters.appraisalHaircut));
  const value = valuation ?? acquisitionPrice;
  return { ...property, value, valued: valuation !== undefined, place: placeOf(location) };
}

/** A building is taken to date from the middle of its year. */
function ageOf({ builtYear, renovatedYear }: Asset, date: IsoDate, parameters: Parameters) {
  if (builtYear === undefined) return undefined;
  const now = Number(date.slice(0, 4)) + Number(date.slice(5, 7)) / 12;
  const renovated = renovatedYear !== undefined && renovatedYear < now;
  const credit = renovated ? (renovatedYear - builtYear) * parameters.renovationCredit : 0;
  return Math.max(0, now - (builtYear + 0.5) - credit);
}

const gapOf = (assets: readonly Asset[], parameters: Parameters): number | null =>
  coveredMean(
    assets,
    priceOf,
    (asset) => (asset.valued ? asset.value / priceOf(asset) - 1 : undefined),
    parameters,
  );

/** Section 2: what the property list shows of quality and diversification. Shares are by value. */
export function measurePortfolio(properties: readonly Property[], date: IsoDate, parameters: Parameters) {
  const assets = properties.map((property) => assetOf(property, parameters));
  const owned = assets.filter(({ status }) => status !== 'contracted');
  const operating = owned.filter(isOperating);
  const mean = (among: readonly Asset[], figureOf: (asset: Asset) => number | boolean | undefined) =>
    coveredMean(among, valueOf, figureOf, parameters);

  // Rows under one name, such as later purchases of more floors, are one property.
  const byProperty = slicesOf(owned, ({ name }) => name, valueOf);
  const value = sumOf(owned, valueOf);
  const wholeValue = new Map(byProperty.map(({ name, share }) => [name, settle(share * value)]));
  const isLarge = ({ name, use }: Asset) =>
    use && (wholeValue.get(name) ?? 0) >= parameters.largePropertyValue[use];

  const located = owned.filter(({ place }) => place);
  const greaterTokyoShare = mean(owned, ({ place }) => place && place.region === GREATER_TOKYO);
  // Neither greater Tokyo, nor retail in the regions, is held against a REIT.
  const regional = located.filter(({ place, use }) => place?.region !== GREATER_TOKYO && use !== 'retail');
  const regionOf = ({ place }: Asset) => place?.region ?? 'Not located';
  const [largestRegion] = slicesOf(regional, regionOf, valueOf, sumOf(located, valueOf));
  const inMajorMarket = ({ place, use }: Asset) => place && (place.majorMarket || use === 'retail');

  const withUse = owned.filter(({ use }) => use);
  const liquidUseShare = mean(owned, ({ use }) => use && parameters.liquidUses.includes(use));
  const useOf = ({ use }: Asset) => use ?? 'not stated';
  const unfinished = assets.filter((asset) => !isOperating(asset));
  const fromSponsor = owned.filter((asset) => asset.fromSponsor);

  return {
    owned,
    byProperty,
    byRegion: slicesOf(owned, regionOf, valueOf),
    byUse: slicesOf(owned, useOf, valueOf),
    metrics: {
      propertyCount: byProperty.length,
      acquisitionPrice: sumOf(owned, priceOf),
      assessedValue: value,
      forwardCommitments: sumOf(assets, (asset) => (asset.status === 'contracted' ? priceOf(asset) : 0)),
      unvaluedShare: sumOf(owned, (asset) => (asset.valued ? 0 : asset.value)) / value,
      valueGap: gapOf(owned, parameters),
      sponsorValueGap: gapOf(fromSponsor, parameters),
      greaterTokyoShare,
      majorMarketShare: mean(owned, inMajorMarket),
      liquidUseShare,
      largePropertyShare: mean(owned, isLarge),
      averageAgeYears: mean(operating, (asset) => ageOf(asset, date, parameters)),
      sharedTitleShare: mean(owned, ({ sharedTitle }) => sharedTitle),
      pml: mean(operating, ({ pml }) => pml),
      occupancy: mean(operating, ({ occupancy }) => occupancy),
      largestPropertyShare: byProperty[0]?.share ?? 0,
      top5PropertyShare: sumOf(byProperty.slice(0, 5), ({ share }) => share),
      largestRegionShare: greaterTokyoShare === null ? null : (largestRegion?.share ?? 0),
      largestUseShare: liquidUseShare === null ? null : (slicesOf(withUse, useOf, valueOf)[0]?.share ?? 0),
      developmentShare: sumOf(unfinished, priceOf) / sumOf(assets, priceOf),
    },
  };
}

export type Portfolio = ReturnType<typeof measurePortfolio>;
