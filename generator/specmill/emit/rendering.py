"""Templates, and the filters that keep a document's text from becoming code."""

import re
import textwrap
from pathlib import Path

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment

from specmill.diagnostics import Place, unusable
from specmill.locations import TEMPLATES


def one_line(text: object) -> str:
    """Text with no line break or control character, as a comment needs it."""
    line = str(text)
    if not line.isprintable():
        line = "".join(c if c.isprintable() else " " for c in line)
    return " ".join(line.split())


def docstring(text: object, indent: int = 4) -> str:
    """A Python docstring, quotes included. Blank lines in `text` part its paragraphs."""
    escaped = str(text).replace("\\", "\\\\").replace('"', '\\"')
    paragraphs = filter(None, map(one_line, re.split(r"\n\s*\n", escaped)))
    body = "\n\n".join(_wrapped(paragraph, 93 - indent) for paragraph in paragraphs)
    if "\n" not in body:
        return f'"""{body}"""'
    return textwrap.indent(f'"""{body}\n"""', " " * indent).lstrip()


def _wrapped(line: str, width: int) -> str:
    if len(line) <= width:
        return line
    return textwrap.fill(line, width, break_long_words=False, break_on_hyphens=False)


def c_comment(text: object) -> str:
    """Text that cannot end, nest or continue a C comment."""
    return re.sub(r"\*(?=/)|/(?=\*)|\?(?=\?)", r"\g<0> ", one_line(text)).rstrip("\\")


class Renderer:
    """Templates from `overrides`, a user's folder, are taken before the built-in ones.

    A user's template can extend the built-in one as `specmill/NAME`.
    """

    def __init__(self, overrides: Path | None = None) -> None:
        if overrides and not overrides.is_dir():
            raise unusable("templates-missing", "there is no such folder", overrides)
        self.overrides = overrides
        built_in = jinja2.FileSystemLoader(TEMPLATES)
        loaders = [built_in, jinja2.PrefixLoader({"specmill": built_in})]
        if overrides:
            loaders.insert(0, jinja2.FileSystemLoader(overrides))
        environment = ImmutableSandboxedEnvironment if overrides else jinja2.Environment
        self.environment = environment(
            loader=jinja2.ChoiceLoader(loaders),
            autoescape=jinja2.select_autoescape(("html.j2", "svg.j2"), default_for_string=False),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            auto_reload=False,
        )
        self.environment.filters.update(
            literal=repr, one_line=one_line, docstring=docstring, c_comment=c_comment
        )

    def render(self, template: str, /, **values: object) -> str:
        try:
            return self.environment.get_template(template).render(values)
        except jinja2.TemplateSyntaxError as error:
            file, place = error.filename or template, Place(error.lineno)
            raise unusable("template-faulty", error.message or "", file, place) from error
        except (jinja2.TemplateError, UnicodeDecodeError, TypeError, ArithmeticError) as error:
            if not self.overrides:
                raise
            raise unusable("template-faulty", str(error), template) from error
