"""Generates, compiles and imports packages from specs made in a test."""

import importlib
import itertools
import subprocess
import sys

from specmill.emit.package import Member, open_package, render_package
from specmill.emit.rendering import Renderer
from specmill.spec.check import check_spec
from tests.support.native import build_native

_numbers = itertools.count()


def import_package(root, name):
    build_native(root / name / "_runtime")
    sys.path.insert(0, str(root))
    try:
        importlib.invalidate_caches()
        return importlib.import_module(name)
    finally:
        sys.path.remove(str(root))


def build_package(root, **specs):
    """Return the imported package, with a module for each keyword."""
    name = f"built_{next(_numbers)}"
    assert [fault.message for s in specs.values() for fault in check_spec(s, "test")] == []
    output = open_package(root, name)
    members = [Member(module, spec) for module, spec in specs.items()]
    output.write(render_package(members, name, output, Renderer()))
    return import_package(root, name)


def run_python(code, cwd, python=sys.executable, **environment):
    """What the code prints in a new process that sees `cwd` and the standard library alone."""
    command = [python, "-S", "-B", "-c", code]
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
