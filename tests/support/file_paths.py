"""Compares the C and Python paths on whole files, for the tests and the fuzzer."""

import warnings
from importlib import import_module
from io import BytesIO

import pyarrow

from tests.support.formats import FILES, formats_package
from tests.support.text_paths import python_path, spelled

_DAMAGE = b'0099 +-.,"/~*#[\r\n\0\x1a\x40\xf1\xc1\x1c\xff\xe9'


def flat(module):
    return getattr(module, "read_flat", module.read)


def _outcome(module, content):
    """All that the readers make of a file, once it is seen to be written back unchanged."""
    package = module.__name__.partition(".")[0]
    import_module(f"{package}._runtime.text.line_codecs")._line_codec.cache_clear()
    problems = []
    records = list(flat(module)(BytesIO(content), on_error=problems.append))
    if records and not problems:
        module.write(records, target := BytesIO())
        assert target.getvalue() == content
    tables = []
    for cls in import_module(f"{module.__name__}.files").FORMAT.records:
        seen = []
        columns = module.read_columns(BytesIO(content), record=cls, on_error=seen.append)
        tables.append(str(pyarrow.table(columns).to_pylist()))
        assert [problem for problem in seen if problem.code != "column"] == problems
    return spelled(records), problems, module.validate(BytesIO(content)), tables


def compare_file(module, content):
    """Whether the file reads without an error."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        native = _outcome(module, content)
        with python_path():
            assert _outcome(module, content) == native
    return not native[1]


def damaged(rng, content, times):
    content = bytearray(content)
    for _ in range(times):
        at = rng.randrange(len(content) + 1)
        start = rng.randrange(len(content) + 1)
        pieces = (b"", bytes([rng.choice(_DAMAGE)]), content[start : start + rng.randrange(30)])
        content[at : at + rng.choice([0, 1, 1, 1, 5, 999])] = rng.choice(pieces)
    return bytes(content)


def compare_damaged_file(rng):
    name = rng.choice(list(FILES))
    content = damaged(rng, FILES[name], rng.randint(1, 3))
    try:
        return compare_file(getattr(formats_package(), name), content)
    except Exception as error:
        error.add_note(f"{name}: {content!r}")
        raise
