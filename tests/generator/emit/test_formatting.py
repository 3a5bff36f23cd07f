"""Lines that are kept from black come out as black would have made them."""

import black
import pytest

from benchmarks.large_map import write_map
from specmill.emit.formatting import LINE_LENGTH, format_sources
from specmill.emit.settled_lines import set_aside
from tests.support.commands import specmill

MODE = black.Mode({black.TargetVersion.PY311}, line_length=LINE_LENGTH)
STATEMENTS = [
    "a: int",
    "a: tuple[tuple[int | None, ...], ...] | None = None",
    'a: int\n    """One line, with \'quotes\'.  """',
    'a: int\n    """Two\n\n    b: int\n    c: int\n    """',
    'a: int\n    """An escape: \\xAB \\" """',
    "A = 1, 'plain'",
    "A = 'x', \"it's\"",
    'A = 1, \'"""\'',
    "A = 0xff, '\\xAB'",
    *(f"A = 1, '{'x' * count}'" for count in (87, 88)),
    *(f"A = 1, '{'電' * count}'" for count in (20, 50)),
    f"{'a' * 60}: {'B' * 30} | None",
]
ROWS = [
    "F('a', -1, I(2, scale='0.1', s=(0xFF, 1)), G())",
    "F('(', I(')'))",
    "F(1), F(2)",
    "F((1,), 2)",
    "F((G(1), G(2),))",
    "F(1e+20, 0xff, 1.50)",
    *(f"F('{'x' * count}')" for count in (86, 87)),
]
SOURCES = [
    *(
        f'class A:\n    """Doc."""\n\n{f"    {line}{chr(10)}" * 3}\n    X = 1\n'
        for line in STATEMENTS
    ),
    *(f"class A:\n    X = (\n{f'        {row},{chr(10)}' * 2}    )\n" for row in ROWS),
    "X = (\n        F('a'),\n        F('b'),\n)\n",
    "class A:\n    X = (\n        F('a'),\n        F('b'),\n        F('c'))\n",
    'class A:\n    """Doc.\n\n    A = 1, \'x\'\n    b: int\n    """\n\n    c: int\n    """C."""\n',
    "def f():\n    a: int\n    b: int\n    def g(): pass\n    c: int\n    d: int\nx = 1\n",
    "class A:\n    _specmill_settled_0: None\n\n    a: int\n    b: int\n",
]


@pytest.mark.parametrize("source", SOURCES, ids=range(len(SOURCES)))
def test_the_result_is_that_of_black(source):
    assert format_sources({"a.py": source})["a.py"] == black.format_str(source, mode=MODE)


def test_black_sees_little_of_a_large_map(tmp_path, monkeypatch):
    rendered = {}
    monkeypatch.setattr("specmill.emit.package.format_sources", lambda s: rendered.update(s) or s)
    monkeypatch.chdir(tmp_path)
    write_map(tmp_path / "plant.md", 100)
    specmill("init", "plant.md", "--into", "spec/plant", "--address-base", "0")
    specmill("generate")
    assert format_sources(rendered) == {
        name: black.format_str(source, mode=MODE) for name, source in rendered.items()
    }
    blocks = [text for name, text in rendered.items() if "(Block)" in text]
    assert len(blocks) == 2
    assert all(len(set_aside(text, LINE_LENGTH)[0]) < len(text) / 5 for text in blocks)
