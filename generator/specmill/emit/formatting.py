"""Runs black, which is most of the cost of generating, on as many cores as there are."""

import os
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

from specmill.diagnostics import unusable
from specmill.emit.settled_lines import put_back, set_aside

LINE_LENGTH = 100
# Below this many characters, starting workers costs more than it saves.
_WORTH_WORKERS = 200_000


def format_sources(sources: Mapping[str, str]) -> dict[str, str]:
    names = sorted(sources, key=lambda name: -len(sources[name]))
    texts = [sources[name] for name in names]
    if sum(map(len, texts)) < _WORTH_WORKERS or os.cpu_count() == 1:
        results = list(map(_format, texts))
    else:
        with ProcessPoolExecutor(min(os.cpu_count() or 1, 8)) as workers:
            results = list(workers.map(_format, texts))
    for name, (_, fault) in zip(names, results, strict=True):
        if fault:
            raise unusable("template-faulty", f"the rendered module is not Python: {fault}", name)
    return {name: text for name, (text, _) in zip(names, results, strict=True)}


def _format(source: str) -> tuple[str, str]:
    # Slow to import, and not needed when nothing changed.
    import black
    from black.mode import TargetVersion

    mode = black.Mode({TargetVersion.PY311}, line_length=LINE_LENGTH)
    shortened, settled = set_aside(source, LINE_LENGTH)
    with suppress(ValueError):
        if (text := put_back(black.format_str(shortened, mode=mode), settled)) is not None:
            return text, ""
    try:
        return black.format_str(source, mode=mode), ""
    except ValueError as error:
        return "", str(error)
