"""The dipole with the IBEX field resolved, against an independent prototype of the scheme."""
import pytest

from galaxy_runs import angle_deg, proton_dipole, unit_vector
from support import ROOT, anisoprop


def dipole_at_1_TeV(directory, spacing):
    refine = f"grid.refine=[{{at_kpc: [8.5, 0, 0], spacing_kpc: {spacing}, within_kpc: 0.024}}]"
    anisoprop("run", ROOT / "input/local_field.yaml", "-o", directory, "--set", refine)
    return proton_dipole(directory)


def test_the_dipole_in_the_local_field_is_converged(tmp_path):
    amplitude, direction = dipole_at_1_TeV(tmp_path / "4pc", 0.004)
    assert amplitude == pytest.approx(4.0e-3, rel=0.12)
    assert angle_deg(direction, unit_vector(18, 50)) < 4

    finer_amplitude, finer_direction = dipole_at_1_TeV(tmp_path / "2pc", 0.002)
    assert finer_amplitude == pytest.approx(amplitude, rel=0.05)
    assert angle_deg(finer_direction, direction) < 1
