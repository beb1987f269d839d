"""Writes the small files that the tests damage and fuzz. Run it in this folder."""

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
pl.DataFrame(table).write_ipc("views.arrow")
for name, open_writer, compression in ("lz4.arrow", pa.ipc.new_file, "lz4"), ("zstd.arrows", pa.ipc.new_stream, "zstd"):
    with open_writer(name, table.schema, options=pa.ipc.IpcWriteOptions(compression=compression)) as writer:
        writer.write_table(table, max_chunksize=2)
