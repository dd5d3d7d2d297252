import json

import pytest

from tests.solver.recorded import FILE, NAMES, record

RECORDED = json.loads(FILE.read_text())


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_a_seed_gives_the_recorded_roster(name):
    assert record(name, RECORDED["rules"]) == RECORDED["rosters"][name], "if that is meant, run `make rosters`"
