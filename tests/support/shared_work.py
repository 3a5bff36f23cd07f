"""A pytest plug-in that spares one test the work that others have already done."""

import functools
import gc

import jinja2
import pytest

from specmill.emit import formatting
from specmill.emit.rendering import Renderer


@pytest.fixture(scope="module", autouse=True)
def _small_heap():
    """Sets aside all that earlier modules left, which each collection would go through again."""
    gc.collect()
    gc.freeze()


class _CompiledTemplates(jinja2.BytecodeCache):
    """Jinja checks each against its source, so an edited template is compiled again."""

    def __init__(self):
        self._kept = {}

    def load_bytecode(self, bucket):
        bucket.code = self._kept.get(self._key(bucket))

    def dump_bytecode(self, bucket):
        self._kept[self._key(bucket)] = bucket.code

    def _key(self, bucket):
        """A sandbox compiles a template to other code."""
        return bucket.key, bucket.checksum, bucket.environment.sandboxed


@pytest.fixture(scope="session", autouse=True)
def _generate_once():
    """Hundreds of tests compile the same templates, and give black the same modules."""
    compiled, start = _CompiledTemplates(), Renderer.__init__

    def start_with_cache(renderer, *arguments, **named):
        start(renderer, *arguments, **named)
        renderer.environment.bytecode_cache = compiled

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Renderer, "__init__", start_with_cache)
        patch.setattr(formatting, "_format", functools.cache(formatting._format))
        yield
