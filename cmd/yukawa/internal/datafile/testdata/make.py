"""Writes the small files that the tests damage and fuzz, and those in expanding/. Run it in this folder."""

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

table = pa.table(
    {
        "kappa": [1.5, None, 3],
        "gamma": pa.array([10, 20, 30], pa.int32()),
        "name": ["a name of over twelve bytes", None, "b"],
        "kind": pa.array(["x", "y", "x"]).dictionary_encode(),
        "when": pa.array([1, 2, None], pa.timestamp("ms", "UTC")),
        "list": [[True], [], [None, False]],
        "point": [{"x": 1.0}, None, {"x": None}],
    }
)
pq.write_table(table, "snappy.parquet", row_group_size=2, write_statistics=False)
pq.write_table(
    table, "zstd.parquet", compression="zstd", data_page_version="2.0", store_schema=False, use_dictionary=False
)
# Version 1 compresses every page, while version 2 leaves out those that gain nothing.
pq.write_table(table, "zstd-pages.parquet", compression="zstd", store_schema=False, use_dictionary=False)
pl.DataFrame(table).write_ipc("views.arrow")
for name, open_writer, compression in ("lz4.arrow", pa.ipc.new_file, "lz4"), ("zstd.arrows", pa.ipc.new_stream, "zstd"):
    with open_writer(name, table.schema, options=pa.ipc.IpcWriteOptions(compression=compression)) as writer:
        writer.write_table(table, max_chunksize=2)


def repeated(rows: int, length: int) -> pa.Array:
    return pa.DictionaryArray.from_arrays(np.zeros(rows, np.int32), ["x" * length])


# Each is a few kilobytes that stand for a column over the limit of 256 MiB.
views = np.tile(np.array([200_000, 0x78787878, 0, 0], np.int32), 2000)
for name, column in {
    "list-of-categories": pa.ListArray.from_arrays([0, 5000], repeated(5000, 200_000)),
    "struct-of-categories": pa.StructArray.from_arrays([repeated(1000, 100_000)] * 4, list("abcd")),
    "strings": repeated(2000, 200_000).dictionary_decode(),
    "list-of-numbers": pa.ListArray.from_arrays([0, 2**25 + 1], np.zeros(2**25 + 1)),
    "fixed-size-nulls": pa.nulls(2000, pa.binary(200_000)),
    "views": pa.Array.from_buffers(pa.string_view(), 2000, [None, pa.py_buffer(views), pa.py_buffer(b"x" * 200_000)]),
}.items():
    table = pa.table({"kappa": np.full(len(column), 2), "gamma": np.full(len(column), 100), "s": column})
    pq.write_table(table, f"expanding/{name}.parquet", compression="zstd", use_dictionary=name != "strings")
    with pa.ipc.new_file(
        f"expanding/{name}.arrow", table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")
    ) as f:
        f.write_table(table)
