"""A run that is killed at any moment resumes to the uninterrupted result."""
import pytest

from interruptions import kill_and_resume
from runs import grid, run

CHAIN = {**grid(21, 23, 13, 16), "nuclei.max_charge": 5}
BURST = "[{at_kpc: [7, 1, 0], width_kpc: 3, age_Myr: 4, energy_erg: 1.0e54}]"
CASES = {
    "multigrid": (CHAIN, 20),
    "reduced": ({**CHAIN, "solver.method": "reduced"}, 6),
    "hv": ({**CHAIN, "nuclei.max_charge": 1, "solver.method": "hv"}, 4),
    "in time": ({**CHAIN, "nuclei.max_charge": 2, "time.duration_Myr": 5, "time.step_Myr": 0.05,
                 "time.point_sources": BURST}, 6),
}


@pytest.mark.parametrize("case", CASES)
def test_kills_at_seeded_moments(tmp_path, case):
    settings, kills = CASES[case]
    run(tmp_path / "reference", settings=settings)
    outcomes = [kill_and_resume(tmp_path / str(seed), tmp_path / "reference", settings, seed,
                                ranks=2 if seed % 4 >= 2 else 1) for seed in range(kills)]
    in_a_write, resumed = map(sum, zip(*outcomes))
    print(f"\n{case}: {kills} kills, {in_a_write} in a write, {resumed} left a checkpoint")
    assert in_a_write >= kills / 5 and resumed >= kills / 4
