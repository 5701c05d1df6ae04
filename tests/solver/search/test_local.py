"""The compiled search: its running cost, its cache, and its repeatability."""

import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from solver.checking import cost_of
from solver.model.problem import NONE, Event, Problem, Resource, Term, Track
from solver.model.school import Kind
from solver.model.timetable import Phase
from solver.rules.day_shape import Gaps
from solver.search.board import Board, Stopped
from solver.search.exact import Exact
from solver.search.kernel import build
from solver.search.kernel import layout as L
from solver.search.local.flat import Flat
from solver.search.local.search import LocalSearch
from solver.search.local.settings import plan_insisting, plan_melting, plan_mending, plan_round
from solver.search.structure import Structure
from tests.support.problems import engine_for, random_pieces, random_problem
from tests.support.tools import ROOT, wait_until


def assert_whole(problem, pieces):
    for index, event in enumerate(problem.events):
        own = [piece for piece in pieces if piece.event == index]
        lengths = sorted(piece.length for piece in own)
        assert sum(lengths) == sum(event.lengths)
        assert event.free_cut or lengths == sorted(event.lengths)
        for piece in own:
            assert piece.start in (NONE, *problem.starts_for(event, piece.length))
            for pick, need in zip(piece.picks, event.needs, strict=True):
                assert pick in (NONE, *need.candidates)


@pytest.mark.parametrize("seed", range(150))
def test_after_any_moves_the_running_cost_is_the_checks(seed):
    # Every third week has more than 64 slots, with a day across the two words.
    days = (25, 25, 25) if seed % 3 == 0 else (4, 3, 4)
    problem = random_problem(seed, musts=seed % 5 / 5, day_lengths=days)
    engine = engine_for(problem, random_pieces(problem, seed) if seed % 2 else (), seed)
    assert engine.run(L.CONSTRUCT, 10**9)
    for temperature in (10**5, 10**5, 10**3, 10**3, 100, 0):
        engine.now[L.TEMPERATURE] = temperature
        engine.run(L.ANNEAL, 30_000)
        assert_whole(problem, engine.current())
        assert engine.cost("total") == cost_of(problem, engine.current())
    assert engine.cost() == cost_of(problem, engine.best()())


@pytest.mark.parametrize("seed", range(40))
def test_a_plan_lists_just_the_broken_rules_that_it_works_on(seed):
    problem, random = random_problem(seed, musts=0.2), Random(seed)
    # Some weights are so small that their price is 0.
    terms = [
        term._replace(level=random.randint(1, 3), weight=random.choice([1, 1, 3, 0.0001]))
        if term.level
        else term
        for term in problem.terms
    ]
    problem = replace(problem, terms=tuple(terms))
    engine = engine_for(problem, seed=seed)
    flat, levels, now = engine.flat, engine.rules[:, L.LEVEL], engine.now

    def listed(first, count):
        return sorted(engine.arrays["broken"][first : first + count])

    def broken(at_level):
        return np.flatnonzero(at_level & (engine.arrays["deviation"] > 0)).tolist()

    for place in random.sample(range(3), 3):
        for plan, firm, focus in (
            (plan_round(flat, place, caution=2), place, place + 1),
            (plan_mending(flat, False, place), place, None),
            (plan_melting(flat, place), 0, place + 1),
            (plan_insisting(flat, place), place, place + 1),
        ):
            engine.follow(plan)
            now[L.TEMPERATURE] = plan.temperature(0)
            engine.load(engine.current())
            assert engine.run(L.CONSTRUCT, 10**9)
            engine.run(L.ANNEAL, 20_000)
            assert listed(0, now[L.BROKEN_MUSTS]) == broken(levels <= firm)
            assert listed(now[L.RULES], now[L.BROKEN_WISHES]) == broken(levels == focus)
            assert engine.cost() == cost_of(problem, engine.best()())


@pytest.mark.parametrize(("groups", "heat"), [(1, 1), (2, 1), (30, 15)])
def test_lessons_that_many_pupils_wishes_see_get_a_hotter_round(groups, heat):
    pupils = tuple(range(groups))
    events = (Event("Art", (1, 1), pupils), Event("Music", (1,), pupils))
    terms = (Term(Gaps(Track(atom), ((0, 1, 2, 3),)), 1) for atom in pupils)
    resources = tuple(Resource(f"1.A {atom}", Kind.PUPILS) for atom in pupils)
    flat = Flat(Structure(Problem((4,), resources, events, tuple(terms))))
    assert plan_melting(flat, 0).hot == pytest.approx(heat * plan_round(flat, 0).hot)


@pytest.mark.parametrize("before", [Phase.COUNTING, Phase.ALLOCATING])
@pytest.mark.parametrize("is_local", [True, False])
def test_looking_for_a_first_timetable_is_reported_as_placing(before, is_local):
    problem, now = random_problem(1), time.monotonic()
    board = Board(problem, now, now + 600, first=False)
    board.enter(before)

    def stop(*_, **__):
        raise Stopped

    board.offer = stop
    local = LocalSearch(engine_for(problem), board)
    exact = Exact(Structure(problem), board, 0, workers=1)
    with pytest.raises(Stopped):
        local.work() if is_local else exact.whole(600)
    assert board.phase is Phase.PLACING


def test_the_same_seed_and_work_give_the_same_timetable():
    problem = random_problem(1, musts=0.3)

    def after_work(seed):
        engine = engine_for(problem, seed=seed)
        engine.run(L.CONSTRUCT, 10**9)
        engine.now[L.TEMPERATURE] = 10**4
        engine.run(L.ANNEAL, 500_000)
        return engine.current()

    assert after_work(7) == after_work(7) != after_work(8)


def test_a_warm_run_loads_the_kernel_without_numba():
    build.warm()
    code = (
        "import sys, solver.search.kernel.build as b; print(bool(b.load()), 'numba' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert output.split() == ["True", "False"]


def test_two_that_want_the_kernel_compile_it_once(tmp_path, monkeypatch):
    started, finish, calls = threading.Event(), threading.Event(), []

    def slow_compile():
        calls.append(started.set())
        finish.wait()
        return b"code"

    monkeypatch.setattr(build, "_file", lambda: tmp_path / "search.o")
    monkeypatch.setattr(build, "_compile", slow_compile)
    with ThreadPoolExecutor() as pool:
        pool.submit(build.warm)
        wait_until(lambda: started.is_set() and (tmp_path / "search.compiling").exists(), "a mark")
        second = pool.submit(build.warm)
        assert wait([second], timeout=0.3).not_done
        finish.set()
    assert (len(calls), build._cached()) == (1, b"code")


def test_damaged_machine_code_is_not_run(tmp_path, monkeypatch):
    build.warm()
    content = build._file().read_bytes()
    monkeypatch.setattr(build, "_file", lambda: tmp_path / "search.o")
    (tmp_path / "search.o").write_bytes(content)
    assert build._cached()
    (tmp_path / "search.o").write_bytes(content[:-9])
    assert build._cached() is None
