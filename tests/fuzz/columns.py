"""Columns of random text files and binary records, by each kernel, against the record readers."""

from tests.support.column_paths import (
    compare_binary_columns,
    compare_counted_columns,
    compare_file_columns,
)
from tests.support.narrow_fields import compare_random_narrow


def run_case(rng):
    compare_file_columns(rng)
    compare_counted_columns(rng)
    compare_binary_columns(rng)
    compare_random_narrow(rng)
