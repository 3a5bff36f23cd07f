"""Reads each grid on a page by its rules, and in other ways too when that leaves a doubt.

The doubt is a cell that holds what look like several: rules often part only the header, or
only some of the columns.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from specmill.documents.aligned import Line, find_cuts
from specmill.documents.model import Box
from specmill.documents.pdf import plumber
from specmill.documents.pdf.candidates import Reading, best_reading
from specmill.documents.pdf.content import Content, Glyph, Rule, contains, parted
from specmill.documents.pdf.given_edges import given_grids
from specmill.documents.pdf.grids import NEAR, Grid, find_grids, joined
from specmill.documents.pdf.nesting import as_text, is_nested, separated
from specmill.documents.pdf.pieces import Item, Piece, Span, measured
from specmill.documents.pdf.ruled import Cell, filled_cells, grid_piece
from specmill.documents.pdf.shading import CELL_BORDERS, cell_borders, outer_shades

_ALL_WALLS = "the rules that other rows have"
# One such cell, within one column, is a justified line.
_MIN_SPLIT_CELLS = 2
# A gap between columns is open in nearly all of a column's cells. Justified text leaves none so.
_MIN_SHARE_OF_CELLS_SPLIT = 0.7
_MIN_CELLS_FOR_NEW_COLUMN = 3


def ruled_pieces(
    content: Content, dividers: list[Rule], before: Piece | None, given: Sequence[float]
) -> tuple[list[Piece], list[Glyph]]:
    """Return the ruled tables, and the glyphs outside them.

    `before` is the last table of the page before, and `given` are the recipe's column edges.
    """
    pieces: list[Piece] = []
    glyphs = content.glyphs
    found = find_grids(joined(content.level), joined(content.upright), content.height)
    grids = separated(found, glyphs, content.height)
    overruled = given_grids(grids, glyphs, given) if given else {}
    for index, grid in enumerate(grids):
        grid = overruled.get(index, grid)
        inside, outside = parted(glyphs, grid.box)
        cells = filled_cells(grid, inside, by_word=index in overruled) if inside else []
        if not cells or not (piece := grid_piece(grid, cells, dividers)):
            continue
        glyphs = outside
        if index in overruled:
            pieces.append(replace(piece, is_given=True))
        elif any(is_nested(piece, outer, outside) for outer in grids[index + 1 :]):
            glyphs = sorted([*outside, *as_text(piece, inside)], key=lambda glyph: glyph.order)
        elif _is_in_doubt(grid, _distinct(cells)):
            others = list(_other_readings(grid, cells, inside, content, dividers, before))
            # Prefer to extend the vertical lines through all rows, unless that would add a column.
            favourite = _ALL_WALLS if _adds_no_column(others, piece) else ""
            chosen = best_reading(Reading("its rules", [piece]), others, before, favourite)
            pieces += (item for item in chosen if isinstance(item, Piece))
        else:
            pieces.append(piece)
    return pieces, glyphs


def _adds_no_column(others: list[Reading], piece: Piece) -> bool:
    through = (own for other in others if other.name == _ALL_WALLS for own in other.pieces)
    return all(len(own.cuts) <= len(piece.cuts) for own in through)


def _distinct(cells: list[list[Cell]]) -> list[Cell]:
    return [cell for index, row in enumerate(cells) for cell in row if cell.row == index]


def _is_in_doubt(grid: Grid, cells: list[Cell]) -> bool:
    split = [cell for cell in cells if _is_split(cell)]
    is_wide = any(cell.box[0] < x < cell.box[2] for cell in split for x in grid.xs)
    return is_wide or len(split) >= _MIN_SPLIT_CELLS


def _is_split(cell: Cell) -> bool:
    """Whether it has two phrases side by side, on one line or on two."""
    phrases = [phrase for line in cell.lines for phrase in measured(line).phrases]
    return len(phrases) > 1 and max(p.left for p in phrases) > min(p.right for p in phrases)


def _other_readings(
    grid: Grid,
    cells: list[list[Cell]],
    glyphs: list[Glyph],
    content: Content,
    dividers: list[Rule],
    before: Piece | None,
) -> Iterator[Reading]:
    own = _distinct(cells)
    walls = {_ALL_WALLS: grid.xs}
    if before and abs(_width(before.box) - _width(grid.box)) < 2 * NEAR:
        shift = grid.xs[0] - before.box[0]
        walls["the columns of the page before"] = [cut + shift for cut in before.cuts]
    for borders in cell_borders(content):
        if sum(grid.ys[0] < y < grid.ys[-1] for y in borders.heights) * 2 > len(grid.ys):
            walls[CELL_BORDERS] = [*grid.xs, *borders.edges]
    walls["its rules and the alignment of its text"] = [*grid.xs, *_aligned_walls(grid, own)]
    for name, xs in walls.items():
        other = _with_walls(grid, own, xs)
        if other != grid and (piece := grid_piece(other, filled_cells(other, glyphs), dividers)):
            yield Reading(name, [replace(piece, has_walls=False)])
    shades = [box for box in outer_shades(content) if contains(grid.box, box, NEAR)]
    if shades:
        items: list[Item] = []
        for other in plumber.ruled_grids(grid.level, grid.upright, shades):
            inside, outside = parted(glyphs, other.box)
            if inside and (piece := grid_piece(other, filled_cells(other, inside), dividers)):
                items, glyphs = [*items, piece], outside
        # Text that it leaves out of its tables is lost, which puts this reading out.
        yield Reading(plumber.NAME, items)


def _width(box: Box) -> float:
    return box[2] - box[0]


def _with_walls(grid: Grid, cells: list[Cell], xs: Sequence[float]) -> Grid:
    """Add walls at `xs` to the cells whose text keeps to them, in two columns or more."""
    places = sorted({next((own for own in grid.xs if abs(own - x) < 2 * NEAR), x) for x in xs})
    added: list[Rule] = []
    # The walls of cells with text in one column only, and how many more cells were parted than so.
    single: defaultdict[Span, list[Rule]] = defaultdict(list)
    balance: Counter[Span] = Counter()
    for cell in cells:
        left, top, right, bottom = cell.box
        lines = [measured(line) for line in cell.lines]
        inner = [x for x in places if left < x < right]
        free = [x for x in inner if not any(_runs_over(line, x) for line in lines)]
        used = {bisect_right(free, (p.left + p.right) / 2) for x in lines for p in x.phrases}
        if used and free and len(free) * 2 >= len(inner):
            (added if len(used) > 1 else single[left, right]).extend(
                Rule(x, top, bottom) for x in free
            )
            balance[left, right] += 1 if len(used) > 1 else -1
    # A cell across the whole table is a title. Any other is parted if most like it were.
    single.pop((grid.xs[0], grid.xs[-1]), None)
    added += (rule for span, rules in single.items() if balance[span] > 0 for rule in rules)
    if not added:
        return grid
    all_xs = sorted({*grid.xs, *(rule.at for rule in added)})
    return replace(grid, xs=all_xs, upright=[*grid.upright, *added])


def _runs_over(line: Line, x: float) -> bool:
    """A text that only spills over a wall, by a letter or two, still keeps to its column."""
    return any(phrase.left + line.em < x < phrase.right - line.em for phrase in line.phrases)


def _aligned_walls(grid: Grid, cells: list[Cell]) -> Iterator[float]:
    """Find the gaps that run down a ruled column, through its top cell too."""
    columns: dict[tuple[float, float], list[Cell]] = {}
    for cell in cells:
        if cell.lines:
            columns.setdefault((cell.box[0], cell.box[2]), []).append(cell)
    for column in columns.values():
        least = max(_MIN_CELLS_FOR_NEW_COLUMN, _MIN_SHARE_OF_CELLS_SPLIT * len(column))
        if sum(map(_is_split, column)) < least or not _is_split(column[0]):
            continue
        lines = [measured(line) for cell in column for line in cell.lines]
        for cut in find_cuts(lines):
            if not any(p.left < cut < p.right for line in lines for p in line.phrases):
                yield cut
