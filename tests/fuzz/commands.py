"""Random and known formats: decode, validate and encode print the same on both paths."""

from tests.support.command_paths import compare_known_format, compare_random_format


def run_case(rng):
    (compare_known_format if rng.random() < 0.2 else compare_random_format)(rng)
