"""Full-size comparisons with other codes. Each prints its worst deviations."""
import numpy as np
import pytest

from comparisons import GALAXY_CASES, galaxy_deviations, paper_deviations, radial_deviations


def report(text):
    print(f"\n{text}", end=" ")


def worst(ekn, deviations, keep):
    """The largest deviation among the isotopes, and words for it."""
    size, isotope, energy = max(((deviation, isotope, energy)
                                 for isotope, values in deviations.items()
                                 for energy, deviation in zip(ekn[keep], values[keep])),
                                key=lambda entry: abs(entry[0]))
    return abs(size), f"{size:+.2%} ({isotope} at {energy:g} GeV/n)"


@pytest.mark.parametrize("epsilon", [1, 0.1, 0.01])
@pytest.mark.parametrize("field, half_height", [("toy", 2), ("toy", 4), ("galactic", 4)])
def test_radial_profile(tmp_path, field, half_height, epsilon):
    radii, flux, index = radial_deviations(tmp_path / "run", field, half_height, epsilon, {})
    report(f"{field} field, {half_height} kpc, epsilon {epsilon}: flux {flux[0]:.2%} at 2 kpc, "
           f"{flux[1:].max():.2%} elsewhere; index {np.abs(index).max():.4f}")
    assert np.all(np.abs(index) <= 0.01)
    assert np.all(flux <= np.where(radii == 2, 0.03, 0.015))


@pytest.mark.parametrize("case", GALAXY_CASES)
def test_benchmark_galaxy(tmp_path, case):
    ekn, deviations = galaxy_deviations(tmp_path / "run", case, {}, lowest=0.1)
    high, words = worst(ekn, deviations, ekn >= 1)
    low, low_words = worst(ekn, deviations, ekn < 1) if ekn[0] < 1 else (0, "no reference")
    report(f"benchmark galaxy, {case}: {words}; below 1 GeV/n {low_words}")
    assert high <= 0.02
    assert low <= 0.04


@pytest.mark.parametrize("number", [1, 2, 3])
def test_paper_set(tmp_path, number):
    ekn, ratio, protons = paper_deviations(tmp_path / "run", number, {})
    report(f"set {number} at {', '.join(f'{energy:.3g}' for energy in ekn)} GeV/n: "
           f"B/C {' '.join(f'{value:+.1%}' for value in ratio)}; "
           f"protons {' '.join(f'{value:+.1%}' for value in protons)}")
    assert np.abs(ratio).max() <= 0.1
