"""Damaged files give a school or a clear error. benchmarks/fuzz.py runs many more."""

from random import Random

import pytest

from tests.support.fuzzing.cases import is_read, run_case
from tests.support.fuzzing.samples import KINDS, sample

CASES, SAMPLES = 40, 3


@pytest.mark.parametrize("kind", KINDS)
def test_damage_gives_a_school_or_a_clear_error(kind, tmp_path, request):
    if kind == "backup":
        request.getfixturevalue("db")
    for sound in (sample(kind, number) for number in range(SAMPLES)):
        assert is_read(kind, sound, sound.files, tmp_path, Random(0))

    outcomes = {run_case(kind, seed, SAMPLES, tmp_path) for seed in range(CASES)}

    assert outcomes == {True, False}
