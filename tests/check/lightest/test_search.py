"""The search against a table of every sum of faults."""

import math
import random
from itertools import product

import numpy as np
import pytest
from helpers import sized

from synth.check.lightest import layout, sector_search, walk
from synth.check.lightest.collapse import Collapsed
from synth.check.lightest.effects import sectors, total, with_sparser_detectors
from synth.check.lightest.search import LightestSearch
from synth.check.lightest.symmetry import fault_orbits, symmetries


def by_table(effects):
    """The least size of an undetected set, and how many have it."""
    names = sorted({each for effect in effects for each in effect})
    observables, sums = sum(each < 0 for each in names), np.arange(1 << len(names))
    least, ways = np.where(sums == 0, 0, 99), (sums == 0).astype(np.int64)
    for effect in effects:
        other = sums ^ sum(1 << names.index(each) for each in effect)
        longer, more = least[other] + 1, ways[other]
        ways = np.where(longer < least, more, np.where(longer == least, ways + more, ways))
        least = np.minimum(least, longer)
    size = least[1 : 1 << observables].min(initial=99)
    unseen = ways[1 : 1 << observables][least[1 : 1 << observables] == size]
    return (math.inf, 0) if size >= 99 else (size, unseen.sum())


def distinct(effects):
    return [effect for effect in dict.fromkeys(effects) if effect]


def random_model(rng, widest=5, first=0, first_observable=0, most=10):
    detectors, observables = rng.randint(3, most), rng.randint(1, 2)
    flips = {}
    for _ in range(rng.randint(detectors, 2 * detectors)):
        fired = rng.sample(range(first, first + detectors), rng.randint(1, min(widest, detectors)))
        flipped = [~(first_observable + j) for j in range(observables) if rng.random() < 0.2]
        flips[total([fired])] = flipped  # Two faults with the same detectors would end it at once.
    return [total(pair) for pair in flips.items()]


def graph_model(rng):
    return random_model(rng, widest=2)


def two_sectors(rng):
    """X and Z errors with their products. One pure fault may be missing, as under uneven noise."""
    xs, zs = random_model(rng, most=5), random_model(rng, first=5, first_observable=2, most=5)
    ys = [total([rng.choice(xs), rng.choice(zs)]) for _ in range(8)]
    return distinct(xs[rng.random() < 0.3 :] + zs + ys)


def in_time(rng):
    """Three rounds of four detectors. A fault may fire some in its round and some in the next."""
    faults = [(4 * time + at, 4 * time + at + 4) for time in range(2) for at in range(4)]
    shapes = {
        total([rng.sample(range(4), rng.randint(1, 3))]): [~0] * (rng.random() < 0.3)
        for _ in range(rng.randint(4, 7))
    }
    for fired, flipped in shapes.items():
        late = [rng.random() < 0.4 for _ in fired]
        for time in range(2 if any(late) else 3):
            faults.append(total([[d + 4 * (time + k) for d, k in zip(fired, late)], flipped]))  # noqa: B905
    return distinct(faults)


def cyclic(rng):
    """Its detectors have a symmetry, which its observable may or may not share."""
    size, keeps, flips = rng.randint(5, 11), rng.random() < 0.6, {}
    for _ in range(2):
        shape, flip = rng.sample(range(size), rng.randint(2, 4)), rng.random() < 0.6
        for shift in range(size):
            flipped = flip if keeps else rng.random() < 0.2
            flips[total([[(each + shift) % size for each in shape]])] = [~0] * flipped
    return [total(pair) for pair in flips.items()]


@pytest.fixture(params=["as it is", "every method", "weak hashes"])
def methods(request, monkeypatch):
    """Small models would never get past the plain walk."""
    if request.param == "every method":
        monkeypatch.setattr(sector_search.SectorSearch, "_plainly", lambda _: iter(()))
        for name in ("_STEPS_BEFORE_SYMMETRY", "_HEAD_START", "_LEAST_COLLAPSE"):
            monkeypatch.setattr(sector_search, name, 0)
        monkeypatch.setattr(walk, "_SLICE", 150)
        monkeypatch.setattr(walk, "_LANES", 3)
        monkeypatch.setattr("synth.machine.own_cores", lambda: 1)
    if request.param == "weak hashes":
        monkeypatch.setattr(layout, "bit_hashes", lambda count: np.arange(count) % 3)


@sized("models", 40, 1000)
@pytest.mark.parametrize("draw", [random_model, graph_model, two_sectors, in_time, cyclic])
def test_the_distance_and_the_count_agree_with_the_table(draw, models, methods):
    rng, distances = random.Random(draw.__name__), set()
    for _ in range(models):
        effects = draw(rng)
        size, _ = by_table(effects)
        search = LightestSearch(effects)
        while search.lower < search.upper:
            search.run(most_steps=1)
            assert search.lower <= size <= search.upper, effects
        assert search.lower == size, effects
        distances.add(size)
        if size < math.inf:
            assert len(search.lightest) == size
            tables = [by_table([effects[fault] for fault in own]) for own in sectors(effects)]
            assert search.count() == sum(ways for least, ways in tables if least == size), effects
    assert len(distances) > 2


def test_with_time_collapsed_the_bound_is_met_or_passed():
    rng, gaps = random.Random(1), set()
    for _ in range(60):
        effects = in_time(rng)
        easier, whole = by_table(Collapsed(effects).effects)[0], by_table(effects)[0]
        assert easier <= whole
        gaps.add(whole > easier)
    assert gaps == {False, True}


def test_a_symmetry_must_keep_the_observables():
    rings = [(ring + at, ring + (at + 1) % 4) for ring in (0, 4) for at in range(4)]
    one, both = (
        [total([e, [~0] * (at in flips)]) for at, e in enumerate(rings)] for flips in ({0}, {0, 4})
    )
    assert len(fault_orbits(8, symmetries(both))) == 1
    assert all(max(orbit) < 4 or min(orbit) >= 4 for orbit in fault_orbits(8, symmetries(one)))


def test_x_and_z_errors_are_parted_unless_a_y_has_a_part_that_is_no_fault():
    xs, zs = [(~0, 0), (0, 1), (1,)], [(~1, 2), (2, 3), (3,)]
    ys = [total(pair) for pair in product(xs, zs)]
    assert sectors(xs + zs + ys) == [[0, 1, 2], [3, 4, 5]]
    assert len(sectors(xs[1:] + zs + ys)) == 1


def test_detectors_that_compare_with_the_start_become_local():
    rounds = [tuple(range(time, 30)) for time in range(30)] + [(time,) for time in range(29)]
    assert max(map(len, with_sparser_detectors(rounds))) == 2


def test_an_observable_past_the_first_word_counts():
    unseen = [(~j, j + 10) for j in range(70)]
    for rest in ([(0, 1), (1,)], [(0, 1, 2), (1, 2)]):
        chain = [(10 + j, 11 + j, 90 + j) for j in range(69)] + [(0, 10, 200)]
        search = LightestSearch([(~70, 0), *rest, *unseen, *chain])
        search.run()
        assert search.lightest == [0, 1, 2]


def test_it_stops_once_no_set_of_so_many_faults_is_left():
    line = [(~0, 0, 20), *((at, at + 1, at + 20, at + 21) for at in range(8)), (8, 28)]
    search = LightestSearch(line)
    search.run(most_faults=4)
    assert search.lower == 5
    search.run()
    assert search.lower == search.upper == 10
