"""Write one graph as other programs do, and print how they read the files that ccnb wrote.

Usage: peers.py FOLDER. FOLDER/ours holds ccnb's files. Every file written to
FOLDER/same holds the graph of FOLDER/clean.csv, and those in FOLDER/other are special cases.
"""

import datetime
import json
import sys
import uuid
from decimal import Decimal
from pathlib import Path

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

root = Path(sys.argv[1])
same, other, ours = root / "same", root / "other", root / "ours"
same.mkdir()
other.mkdir()

rng = np.random.default_rng(1)
u, v = np.triu_indices(100, 1)
keep = rng.permutation(len(u))[:3000]
weight = rng.integers(1, 40, 3000) / 4 * rng.choice([-1, 1], 3000)
frame = pd.DataFrame({"source": u[keep], "target": v[keep], "weight": weight})
frame.to_csv(root / "clean.csv", index=False)
table = pa.Table.from_pandas(frame)
texts = frame.astype({"source": str, "target": str})
apart = frame.assign(sign=np.sign(weight).astype("int8"), weight=np.abs(weight))


def typed(ids, weights):
    columns = [table["source"].cast(ids), table["target"].cast(ids), table["weight"].cast(weights)]
    return pa.table(columns, names=table.column_names)


for codec in ["none", "snappy", "gzip", "brotli", "zstd", "lz4"]:
    for version in ["1.0", "2.0"]:
        pq.write_table(table, same / f"{codec}-{version}.parquet", compression=codec, data_page_version=version,
                       row_group_size=700, data_page_size=256, write_batch_size=100, write_page_checksum=True)
for ids in "int8 int16 int32 int64 uint8 uint16 uint32 uint64 string large_string float64".split():
    for dictionary in [True, False]:
        pq.write_table(typed(ids, "float64"), same / f"{ids}-{dictionary}.parquet", use_dictionary=dictionary)
for name, weights in {"half": pa.float16(), "single": pa.float32(), "text": pa.string(), "d9": pa.decimal128(9, 2),
                      "d18": pa.decimal128(18, 4), "d38": pa.decimal128(38, 10), "d76": pa.decimal256(76, 20)}.items():
    for whole in [True, False]:
        pq.write_table(typed("int64", weights), same / f"{name}-{whole}.parquet", store_decimal_as_integer=whole, use_dictionary=whole)
for ids, encoding in [("int32", "DELTA_BINARY_PACKED"), ("int64", "DELTA_BINARY_PACKED"), ("int32", "BYTE_STREAM_SPLIT"),
                      ("string", "DELTA_BYTE_ARRAY"), ("string", "DELTA_LENGTH_BYTE_ARRAY")]:
    pq.write_table(typed(ids, "float64"), same / f"{ids}-{encoding}.parquet", use_dictionary=False,
                   column_encoding={"source": encoding, "target": encoding, "weight": "BYTE_STREAM_SPLIT"})
pq.write_table(typed("string", "float64"), same / "fallback.parquet", dictionary_pagesize_limit=64, write_batch_size=10)
pq.write_table(table, same / "old.parquet", version="1.0", flavor="spark")
for version in ["1.0", "2.0"]:
    apart.assign(sign=weight > 0).to_parquet(same / f"boolean-{version}.parquet", data_page_version=version)
apart.to_parquet(same / "signs.parquet")
apart.assign(sign=np.where(weight > 0, "+", "-")).to_parquet(same / "words.parquet")
apart.to_parquet(same / "hive", partition_cols=["sign"])
frame.sample(frac=1, random_state=1).to_parquet(same / "index.parquet")
frame.set_index(["source", "target"]).to_parquet(same / "multi-index.parquet")
frame.set_axis(["Who", "Whom", "Trust"], axis=1).to_parquet(same / "unusual.parquet")
frame.assign(when=pd.Timestamp("2024-01-01"), tags=[[1, 2]] * 3000, more=[{"a": 1, "b": "x"}] * 3000).iloc[:, ::-1].to_parquet(same / "nested.parquet")
texts.astype({"source": pd.CategoricalDtype([*map(str, range(100)), "unused"]), "target": "category"}).to_parquet(same / "category.parquet")
frame.to_excel(same / "pandas.xlsx")

spark = same / "spark.parquet"
spark.mkdir()
(spark / "_SUCCESS").touch()
(spark / ".part-00000.snappy.parquet.crc").write_text("crc")
for part, (start, length) in enumerate([(0, 0), (0, 1000), (1000, 2000)]):
    pq.write_table(table.slice(start, length), spark / f"part-0000{part}-c000.snappy.parquet", flavor="spark")

for codec in ["uncompressed", "snappy", "gzip", "brotli", "zstd", "lz4"]:
    pl.from_pandas(frame).write_parquet(same / f"polars-{codec}.parquet", compression=codec, row_group_size=999)
    for version in ["V1", "V2"]:
        duckdb.sql(f"copy frame to '{same}/duckdb-{codec}-{version}.parquet' (compression '{codec}', parquet_version '{version}')")
pl.from_pandas(texts).cast({"source": pl.Categorical, "weight": pl.Decimal(10, 2)}).write_parquet(same / "polars-category.parquet")
duckdb.sql(f"copy (select source::utinyint src, target::varchar dst, weight::decimal(4, 2) rating from frame) to '{same}/duckdb-types.parquet'")
duckdb.sql(f"copy frame to '{same}/duckdb-plain.parquet' (parquet_version 'V2', dictionary_size_limit 1)")
duckdb.sql(f"copy frame to '{same}/duckdb-hive' (format parquet, partition_by source)")


def special(name, **columns):
    pq.write_table(pa.table(columns), other / f"{name}.parquet")


special("wide", u=pa.array([2**64 - 1, 2**53 + 1], "uint64"), v=pa.array([-(2**63), 2**63 - 1]), w=[1, -2])
special("wide32", u=pa.array([2**32 - 1], "uint32"), v=pa.array([-5], "int32"), sign=[False])
special("padded", u=["007"], v=[7], w=[Decimal("-0.05")])
special("uuid", u=pa.array([uuid.UUID(int=1).bytes], pa.uuid()), v=["x"])
special("null-id", source=[1, 2, None], target=[2, 3, 4])
special("null-weight", source=[1, 2], target=[2, 3], weight=[1.0, None])
special("nan", source=[1, 2], target=[2, 3], weight=[1.0, float("nan")])
special("infinity", source=[1, 2], target=[2, 3], weight=[float("-inf"), 1.0])
special("inexact", source=[2.0**60], target=[1.0])
special("lists", source=[[1]], target=[[2]])
special("dates", source=[1], target=[2], weight=[datetime.date(2024, 1, 1)])
pq.write_table(table.slice(0, 0), other / "empty.parquet")
(other / "mixed").mkdir()
frame.to_parquet(other / "mixed" / "edges.parquet")
nodes = pd.DataFrame({"team": ["x", None, "y"]}, index=["ann", "bob", "dee"])
for path in [other / "mixed" / "nodes.parquet", other / "nodes.parquet"]:
    nodes.to_parquet(path)
nodes.to_excel(other / "nodes.xlsx")

matrix = pd.DataFrame([[1, 0.8, -0.5], [0.8, 1, 0.25], [-0.5, 0.25, 1]], index=list("abc"), columns=list("abc"))
matrix.to_parquet(other / "matrix.parquet")
pl.from_pandas(matrix).write_parquet(other / "matrix-polars.parquet")
matrix.to_excel(other / "matrix.xlsx", startrow=2, startcol=1)


def workbook(name, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(other / f"{name}.xlsx")


header = ["From", "To", "Weight"]
workbook("sheets", About=[["Made", "today"], ["By", "us"]], Links=[["Survey"], [], header, ["007", 7, 0.1], [7, "NA", "−2"]])
workbook("commas", A=[header, [1, 2, 1.125], [2, 3, "1.234,5"]])
workbook("two-graphs", A=[header, [1, 2, 1]], B=[header, [1, 3, 1]])
workbook("date", A=[header, [1, 2, datetime.date(2024, 5, 1)]])
workbook("formula", A=[header, [1, 2, "=1+1"]])

seen = {}
for path in sorted(ours.iterdir()):
    seen[path.name] = {
        "pyarrow": [list(row.values()) for row in pq.read_table(path, page_checksum_verification=True).to_pylist()],
        "pandas": pd.read_parquet(path).to_numpy().tolist(),
        "polars": pl.read_parquet(path).rows(),
        "duckdb": duckdb.sql(f"select * from '{path}'").fetchall(),
    }
print(json.dumps({name: {reader: str([tuple(row) for row in rows[-3:]]) + f" of {len(rows)}" for reader, rows in readers.items()}
                  for name, readers in seen.items()}))
