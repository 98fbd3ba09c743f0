"""The jcr-fund metrics of every fund in a holdings file, the way an analyst would get them with pandas."""
import json
import sys

import pandas as pd

LETTERS = {"AAA": 0.043, "AA+": 0.143, "AA": 0.328, "AA-": 0.524, "A+": 0.631}
MOODYS = dict(zip(["Aaa", "Aa1", "Aa2", "Aa3", "A1"], LETTERS.values()))
UNRATED = 7.608

rows = pd.read_csv(sys.argv[1], parse_dates=["as_of", "maturity_date", "reset_date"])
rows = rows[(rows.market_value > 0) & ~rows.instrument_type.isin(["cash", "derivative"])]
scores = rows.rating.map({**LETTERS, **MOODYS})
# A Treasury with no printed rating takes the lowest agency rating of the United States.
scores = scores.mask(scores.isna() & (rows.issuer == "United States Treasury"), LETTERS["AA+"])
rows = rows.assign(weighted=scores.fillna(UNRATED) * rows.market_value, unrated=scores.isna() * rows.market_value)

funds = rows.groupby("fund_id")[["market_value", "weighted", "unrated"]].sum()
result = pd.DataFrame({"score": funds.weighted / funds.market_value, "unratedShare": funds.unrated / funds.market_value})
grades = ["AAA(fp)", "AA(fp)", "A(fp)", "BBB(fp)", "N(fp)"]
result["outcome"] = pd.cut(result.score, [0, 0.078, 0.575, 1.47, 6.367, float("inf")], labels=grades)
json.dump(result.to_dict("index"), sys.stdout)
