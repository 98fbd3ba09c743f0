"""Plain vectorised Monte Carlo of the same copula, on one core. Reads its job as JSON on standard input."""
import json
import sys
import time
from statistics import NormalDist

import numpy as np

job = json.load(sys.stdin)
credits, probability, paths = job["credits"], job["probability"], job["paths"]
CHUNK = 2000  # Keeps the arrays in cache.

column = lambda value_of: np.array([value_of(credit) for credit in credits], dtype=np.float32)
loss = column(lambda credit: credit["loss"])
within = column(lambda credit: credit["correlation"]["within"])
between = column(lambda credit: credit["correlation"]["between"])
own = np.sqrt(1 - within)
threshold = column(lambda credit: NormalDist().inv_cdf(credit["defaultProbability"])) / own
_, industry = np.unique([credit["industry"] for credit in credits], return_inverse=True)
loadings = np.zeros((industry.max() + 2, len(credits)), dtype=np.float32)
loadings[0] = np.sqrt(between) / own
loadings[industry + 1, np.arange(len(credits))] = np.sqrt(within - between) / own

runs = []
for seed in range(job["runs"]):
    start = time.process_time()
    random = np.random.default_rng(seed)
    losses = np.empty(paths, dtype=np.float32)
    for first in range(0, paths, CHUNK):
        assets = random.standard_normal((CHUNK, len(credits)), dtype=np.float32)
        assets += random.standard_normal((CHUNK, len(loadings)), dtype=np.float32) @ loadings
        losses[first : first + CHUNK] = (assets < threshold) @ loss
    value = np.quantile(losses, 1 - probability)
    seconds = time.process_time() - start
    # The order statistics two binomial deviations to either side.
    spread = 2 * np.sqrt(probability * (1 - probability) / paths)
    low, high = np.quantile(losses, [1 - probability - spread, 1 - probability + spread])
    runs.append({"value": float(value), "standardError": float(high - low) / 4, "seconds": seconds})
json.dump({"version": np.__version__, "runs": runs}, sys.stdout)
