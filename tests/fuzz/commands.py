"""Random file formats and files: decode, validate and encode print the same on both paths."""

from tests.support.command_paths import compare_commands


def run_case(rng):
    compare_commands(rng)
