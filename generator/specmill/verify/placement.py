"""Settles the address, register table and word order of each part of a map.

Every value is weighed under every reading. The blocks then take the readings that make the best
total, where a change of reading from one block to the next has a price. Each aspect of a part's
reading is settled only if the reading leads all those that differ in that aspect.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from specmill.verify.dumps import Dump
from specmill.verify.expectations import Expectation
from specmill.verify.points import Key, Point
from specmill.verify.readings import AS_SPECIFIED, Reading, all_readings, cost_of_changing
from specmill.verify.results import CLEAR_LEAD, Aspect, Conclusion, Status, leads
from specmill.verify.weights import Seen, Weights, weigh_all

# In bits. A document seldom changes its conventions halfway.
_NEW_PART = 10.0
# Below this a value counts as one that a reading fails to explain.
_POOR = -2.0

ASPECTS: dict[Aspect, Callable[[Point], object]] = {
    "address": lambda point: point.address,
    "table": lambda point: point.table,
    "word_order": lambda point: point.order,
}


def settle_placement(
    points: Sequence[Point], dump: Dump, expectations: Sequence[Expectation]
) -> tuple[list[Conclusion], list[Point]]:
    """The conclusions, and the points as they lie once the settled ones are applied."""
    shifts = [shift for expected in expectations for shift in expected.shifts(dump)]
    weights = weigh_all(points, all_readings(points, shifts), dump, expectations)
    blocks: dict[int, list[Point]] = defaultdict(list)
    for point in sorted(points, key=lambda point: (point.table, point.address)):
        blocks[point.block].append(point)
    chosen = _choose(blocks, weights)
    conclusions: list[Conclusion] = []
    moved: dict[Key, Point] = {}
    for reading in dict.fromkeys(chosen.values()):
        part = [point for block in _extent(reading, chosen, blocks) for point in blocks[block]]
        found = list(_conclude(reading, part, weights))
        if any(each.status == "unclear" for each in found):
            # If one change that the reading makes is unclear, its other changes are too.
            found = [replace(c, status="unclear") if c.samples else c for c in found]
        changes = (each for each in found if each.status == "contradicted")
        moved |= {point.key: point for each in changes for point in each.better}
        conclusions += found
    conclusions = [_with_scope(each, conclusions) for each in conclusions]
    return conclusions, [moved.get(point.key, point) for point in points]


def _choose(blocks: dict[int, list[Point]], weights: Weights) -> dict[int, Reading]:
    """The best reading of each block that was read, by dynamic programming."""
    best: dict[Reading, tuple[float, dict[int, Reading]]] = {}
    for block, points in blocks.items():
        keys = [point.key for point in points if point.key in weights[AS_SPECIFIED]]
        if not keys:
            continue
        leader, its_path = max(best.values(), key=lambda entry: entry[0], default=(_NEW_PART, {}))
        for reading, seen in weights.items():
            fresh = (leader - _NEW_PART - reading.cost(points[0]), its_path)
            total, path = max(best.get(reading, fresh), fresh, key=lambda entry: entry[0])
            best[reading] = (total + sum(seen[key].bits for key in keys), path | {block: reading})
    chosen = max(best.values(), key=lambda entry: entry[0], default=(0, {}))[1]
    if len(set(chosen.values())) > 1:
        chosen = _one_if_enough(chosen, weights)
    return {
        block: reading
        for block, reading in chosen.items()
        if any(_was_read(point, weights, reading) for point in blocks[block])
    }


def _one_if_enough(chosen: dict[int, Reading], weights: Weights) -> dict[int, Reading]:
    """Picking among near equals block by block gains something by chance alone."""
    own = weights[AS_SPECIFIED]
    first = next(iter(own.values())).point
    single = max(weights, key=lambda r: sum(s.bits for s in weights[r].values()) - r.cost(first))
    gains = (
        weights[chosen[seen.point.block]][key].bits - weights[single][key].bits
        for key, seen in own.items()
    )
    return chosen if leads(gains) else dict.fromkeys(chosen, single)


def _was_read(point: Point, weights: Weights, reading: Reading) -> bool:
    seen = [
        weights[each][point.key] for each in (AS_SPECIFIED, reading) if point.key in weights[each]
    ]
    return any(each.data is not None for each in seen)


def _extent(
    reading: Reading, chosen: dict[int, Reading], blocks: dict[int, list[Point]]
) -> list[int]:
    """The blocks with this reading, and the unread ones that lie between them or adjoin them."""
    order = list(blocks)
    taken = {block for block, own in chosen.items() if own == reading}
    for sweep in (order, order[::-1]):
        last = None
        between: list[int] = []
        for block in sweep:
            if last is not None and blocks[last][0].table != blocks[block][0].table:
                last = None
            if block in taken:
                taken.update(between if last is not None else ())
                last, between = block, []
            elif block in chosen:
                last = None
            elif last is not None and not between and _adjoin(blocks[last], blocks[block]):
                taken.add(last := block)
            else:
                between.append(block)
    return [block for block in order if block in taken]


def _adjoin(one: list[Point], other: list[Point]) -> bool:
    return one[-1].span.stop == other[0].address or other[-1].span.stop == one[0].address


def _conclude(reading: Reading, part: list[Point], weights: Weights) -> Iterator[Conclusion]:
    weighed = [point for point in part if point.key in weights[reading]]
    seen = {each: [weights[each][point.key] for point in weighed] for each in weights}
    ours, specs = seen[reading], seen[AS_SPECIFIED]
    if not (_explains(ours, specs) and _beats(reading, AS_SPECIFIED, seen, part[0])):
        reading, ours = AS_SPECIFIED, specs
    placed = {each.point.key: each.point for each in ours}
    better = [placed.get(point.key) or reading.of(point) for point in part]
    pairs = sorted(zip(specs, ours, strict=True), key=lambda pair: pair[0].bits - pair[1].bits)
    gains = [(spec.point, our.point) for spec, our in pairs]
    sensible = [each.point for each in sorted(ours, key=lambda e: -e.bits) if each.makes_sense]
    is_rivalled = any(
        leads((a.bits - b.bits for a, b in zip(theirs, ours, strict=True)), -CLEAR_LEAD / 2)
        for theirs in seen.values()
    )
    for aspect, of in ASPECTS.items():
        if not any(map(of, part)) and aspect == "word_order":
            continue
        # Two word orders in one part would have been chosen if the values called for them.
        likely = (r for r in seen if r.only_floats is None or reading.only_floats is not None)
        rivals = [rival for rival in likely if _differs(seen[rival], ours, aspect)]
        is_changed = _differs(specs, ours, aspect)
        # A rival starts with a handicap. That alone must not confirm the spec's reading.
        unearned = 0 if is_changed else cost_of_changing(aspect, part[0])
        beaten = (_beats(reading, rival, seen, part[0], unearned) for rival in rivals)
        is_settled = bool(rivals) and all(beaten)
        status: Status
        if is_changed:
            status = "contradicted" if is_settled else "unclear"
        elif not rivals and aspect == "table":
            # No other table is possible, or both hold the same.
            sense = sum(each.bits for each in ours if each.makes_sense)
            status = "confirmed" if sense >= CLEAR_LEAD and _explains(ours, []) else "no evidence"
        else:
            is_borne_out = is_settled and _explains(ours, [])
            status = "confirmed" if is_borne_out else "no evidence"
        samples = [pair for pair in gains if of(pair[0]) != of(pair[1])] if is_changed else []
        witnesses = [point for point in sensible if of(point) is not None]
        yield Conclusion(
            aspect,
            status,
            part,
            better,
            samples=samples,
            witnesses=witnesses,
            is_rivalled=is_rivalled,
        )


def _explains(ours: list[Seen], specs: list[Seen]) -> bool:
    """Whether a reading makes sense of the words, rather than less nonsense than the spec's."""
    read = [each for each in ours if each.data is not None]
    good, bad = sum(each.makes_sense for each in read), sum(each.bits < _POOR for each in read)
    pairs = zip(ours, specs, strict=False)
    answers = any(our.data is not None and spec.is_refused for our, spec in pairs)
    return (good > 0 or answers) and good >= 1.5 * bad


def _differs(one: list[Seen], other: list[Seen], aspect: Aspect) -> bool:
    of = ASPECTS[aspect]
    pairs = [(a, b) for a, b in zip(one, other, strict=True) if of(a.point) != of(b.point)]
    if aspect == "table":
        # Many devices answer both functions alike. Then the words at either place will do.
        return any(a.data != b.data for a, b in pairs)
    return any(a.data is not None or b.data is not None for a, b in pairs)


def _beats(
    one: Reading, other: Reading, seen: dict[Reading, list[Seen]], point: Point, extra: float = 0
) -> bool:
    differences = (a.bits - b.bits for a, b in zip(seen[one], seen[other], strict=True))
    return leads(differences, one.cost(point) - other.cost(point) + extra)


def _with_scope(conclusion: Conclusion, conclusions: list[Conclusion]) -> Conclusion:
    """It holds for the whole document unless another part says otherwise."""
    same_aspect = (each for each in conclusions if each.aspect == conclusion.aspect)
    return replace(
        conclusion,
        whole=all(each is conclusion or each.status == "no evidence" for each in same_aspect),
    )
