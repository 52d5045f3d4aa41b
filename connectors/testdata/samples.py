"""Writes one table of samples in every container, and prints what pandas and SciPy find in it."""
import itertools
import json
import os
import sys

import numpy as np
import pandas as pd
from scipy import io, sparse, stats

os.chdir(sys.argv[1])
rng = np.random.default_rng(1)
names = ["alpha", "beta", "gamma", "delta", "tied", "offset"]
values = rng.normal(size=(30, 6)) + rng.normal(size=(30, 1))
values[:, 4] = values[:, 4].round()
values[:, 5] += 1e4
whole = pd.DataFrame(values.round(6), columns=names)
gappy = whole.mask(rng.random(whole.shape) < 0.2)
expected = {}


def correlations(frame):
    pairs = list(itertools.combinations(range(6), 2))
    found = {method: frame.corr(method).values[np.triu_indices(6, 1)].tolist() for method in ("pearson", "spearman")}
    for method, peer in (("pearson", stats.pearsonr), ("spearman", stats.spearmanr)):
        assert np.allclose(found[method], [peer(*frame.iloc[:, [u, v]].dropna().values.T)[0] for u, v in pairs], rtol=0, atol=1e-10)
    return {"Pearson": found["pearson"], "Spearman": found["spearman"]}


clipped = whole.clip(lower=0)
known = {id(frame): correlations(frame) for frame in (whole, gappy, clipped)}


def expect(file, frame, variables="columns", first=None):
    labels = names if first is None else [str(first + i) for i in range(6)]
    expected[file] = {"Variables": variables, "Names": labels, **known[id(frame)]}
    return file


labelled = gappy.assign(site="north", subject_id=range(101, 131), flat=2.5)
dated = labelled.set_index(pd.date_range("2024-01-01", periods=30, name="day"))
genes = gappy.T.rename_axis("gene")
whole.to_csv(expect("plain.csv", whole), index=False)
labelled.to_csv(expect("index.csv", gappy))
dated.to_csv(expect("dated.csv", gappy), sep=";", decimal=",", na_rep="NA")
gappy.to_csv(expect("headless.tsv", gappy, first=0), sep="\t", index=False, header=False)
pd.DataFrame(gappy.values).to_csv(expect("numbered.csv", gappy, first=0), index=False)
genes.to_csv(expect("genes.tsv", gappy, "rows"), sep="\t")
genes.rename_axis(None).to_csv(expect("genes_index.csv", gappy, "rows"))
np.savetxt(expect("savetxt.txt", gappy), gappy, header=" ".join(names))
dated.to_parquet(expect("dated.parquet", gappy))
genes.rename(columns=str).to_parquet(expect("genes.parquet", gappy, "rows"))
labelled.to_feather(expect("labelled.feather", gappy))
with pd.ExcelWriter(expect("dated.xlsx", gappy)) as book:
    pd.DataFrame({"variable": names, "unit": "kg"}).to_excel(book, sheet_name="about", index=False)
    dated.to_excel(book, sheet_name="data")
np.save(expect("array.npy", gappy, first=0), gappy.values)
np.save(expect("records.npy", gappy), gappy.to_records(index=False))
np.savez(expect("named.npz", gappy, "rows"), x=gappy.values.T, genes=np.array(names))
sparse.save_npz(expect("sparse.npz", clipped, first=0), sparse.csr_matrix(clipped.values))
io.mmwrite(expect("sparse.mtx", clipped, first=1), sparse.coo_matrix(clipped.values))
io.mmwrite(expect("dense.mtx", whole, "rows", first=1), whole.values.T)
io.savemat(expect("array.mat", gappy, first=1), {"X": gappy.values})
io.savemat(expect("vectors.mat", gappy), {name: gappy[name].values for name in names})
print(json.dumps(expected))
