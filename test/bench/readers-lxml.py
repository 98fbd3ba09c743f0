"""The yardstick for readers.ts: pulls the same fields out of an N-MFP or N-PORT filing with lxml.

For each path on standard input it prints the CPU seconds taken, the number of holdings and their value.
"""
import json
import sys
import time
from datetime import date

from lxml import etree


def fields(element):
    """An element's children by local name. One pass is quicker than a find() for each field."""
    found = {}
    if element is not None:
        for child in element:
            found.setdefault(child.tag.rpartition("}")[2], []).append(child)
    return found


def first(found, name):
    return found[name][0] if name in found else None


def text(found, name):
    value = (found[name][0].text or "").strip() if name in found else ""
    return None if value in ("", "N/A") else value


def number(found, name):
    value = text(found, name)
    return None if value is None else float(value)


def day(found, name):
    value = text(found, name)
    return None if value is None else date.fromisoformat(value)


def attribute(found, name, key):
    return found[name][0].get(key) if name in found else None


def each(found, name):
    return map(fields, found.get(name, ()))


def ratings(found, name):
    return [(text(rating, "nameOfNRSRO"), text(rating, "rating")) for rating in each(found, name)]


SUPPORTS = (
    ("guarantor", "identityOfTheGuarantor", "amountProvidedByGuarantor", "guarantorRatingOrNRSRO"),
    ("demandFeature", "identityOfDemandFeatureIssuer", "amountProvidedByDemandFeatureIssuer", "demandFeatureRatingOrNRSRO"),
    ("enhancementProvider", "identityOfTheEnhancementProvider", "amountProvidedByEnhancement", "enhancementRatingOrNRSRO"),
)


def n_mfp(form):
    general, series = fields(first(form, "generalInfo")), fields(first(form, "seriesLevelInfo"))
    return {
        "fund": [text(general, name) for name in ("seriesId", "nameOfSeries", "reportDate", "finalFilingFlag")],
        "figures": [number(series, name) for name in ("netAssetOfSeries", "averagePortfolioMaturity", "averageLifeMaturity")],
        "cash": number(series, "cash"),
        "liquidity": [
            (day(d, "totalLiquidAssetsNearPercentDate"), number(d, "percentageDailyLiquidAssets"), number(d, "percentageWeeklyLiquidAssets"))
            for d in each(series, "liquidAssetsDetails")
        ],
        "nav": [
            (day(d, "dailyNetAssetValuePerShareDateSeries"), number(d, "dailyNetAssetValuePerShareSeries"))
            for d in each(series, "dailyNetAssetValuePerShareSeries")
        ],
        "investors": [
            number(c, "netAssetsOfClass") * number(holder, "percentOutstandingSharesRecord")
            for c in each(form, "classLevelInfo")
            for holder in each(c, "beneficialRecordOwnerCategory")
        ],
        "holdings": [
            {
                "names": [text(s, name) for name in ("nameOfIssuer", "titleOfIssuer", "CUSIPMember", "ISINId", "LEIID", "cik", "investmentCategory")],
                "value": number(s, "includingValueOfAnySponsorSupport"),
                "dates": [day(s, name) for name in ("investmentMaturityDateWAM", "investmentMaturityDateWAL", "finalLegalInvestmentMaturityDate")],
                "weekly": text(s, "weeklyLiquidAssetSecurityFlag") == "Y",
                "ratings": ratings(s, "assigningNRSRORating"),
                "supports": [
                    (text(p, name), number(p, share), ratings(p, rated)) for tag, name, share, rated in SUPPORTS for p in each(s, tag)
                ],
                "collateral": [
                    (text(c, "ctgryInvestmentsRprsntsCollateral"), text(c, "nameOfCollateralIssuer"), number(c, "valueOfCollateralToTheNearestCent"))
                    for c in each(fields(first(s, "repurchaseAgreement")), "collateralIssuers")
                ],
            }
            for s in each(form, "scheduleOfPortfolioSecuritiesInfo")
        ],
    }


def position(p):
    identifiers, debt = fields(first(p, "identifiers")), fields(first(p, "debtSec"))
    holding = {
        "names": [text(p, name) for name in ("name", "title", "cusip", "lei", "assetCat", "invCountry", "units")],
        "isin": attribute(identifiers, "isin", "value") or attribute(identifiers, "other", "value"),
        "issuer": text(p, "issuerCat") or attribute(p, "issuerConditional", "issuerCat"),
        "currency": text(p, "curCd") or attribute(p, "currencyConditional", "curCd"),
        "rate": attribute(p, "currencyConditional", "exchangeRt"),
        "value": number(p, "valUSD"),
        "par": number(p, "balance"),
        "share": number(p, "pctVal"),
        "maturity": day(debt, "maturityDt"),
        "defaulted": text(debt, "isDefault") == "Y",
    }
    if "derivativeInfo" in p:
        terms = fields(p["derivativeInfo"][0][0])
        party = fields(first(terms, "counterparties"))
        holding["derivative"] = (
            text(party, "counterpartyName"),
            text(party, "counterpartyLei"),
            number(terms, "notionalAmt"),
            text(terms, "curCd"),
            day(terms, "terminationDt") or day(terms, "settlementDt") or day(terms, "expDate") or day(terms, "expDt"),
            text(fields(first(fields(first(terms, "descRefInstrmnt")), "otherRefInst")), "issuerName"),
        )
    return holding


def n_port(form):
    general, fund = fields(first(form, "genInfo")), fields(first(form, "fundInfo"))
    return {
        "fund": [text(general, name) for name in ("seriesId", "seriesName", "repPdDate", "isFinalFiling")],
        "netAssets": number(fund, "netAssets"),
        "cash": number(fund, "cshNotRptdInCorD"),
        "holdings": [position(p) for p in each(fields(first(form, "invstOrSecs")), "invstOrSec")],
    }


def read(data):
    parser = etree.XMLParser(resolve_entities=False, remove_comments=True)
    form = fields(first(fields(etree.fromstring(data, parser)), "formData"))
    return n_port(form) if "genInfo" in form else n_mfp(form)


for line in sys.stdin:
    with open(line.strip(), "rb") as file:
        content = file.read().lstrip()
    start = time.process_time()
    report = read(content)
    seconds = time.process_time() - start
    values = [holding["value"] for holding in report["holdings"]] + [report["cash"]]
    del report
    print(json.dumps({"seconds": seconds, "holdings": len(values), "value": sum(values)}), flush=True)
