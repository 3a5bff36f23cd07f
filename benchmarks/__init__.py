"""Each module has `WORKLOADS`. Run them all with `python -m benchmarks`."""

import os

# polars sizes its pool of threads when it is imported, here and in each process that starts.
os.environ["POLARS_MAX_THREADS"] = "1"
