"""The memory that check predicts is the memory that a run takes."""
import os

import pytest

from runs import grid, run, summary

PROTONS = {"diffusion.epsilon": 0.01, "solver.tolerance": 1e-6}


def peaks_of_run(directory, settings, ranks):
    run(directory, settings={**PROTONS, **settings}, ranks=ranks, timeout=3600)
    (directory / "result.h5").unlink()
    report = summary(directory)
    peaks, predicted = report["memory"]["peak_bytes"], report["memory"]["predicted_bytes"]
    print(f"\n{ranks} rank(s), {report['seconds']['total']:.0f} s: predicted {predicted / 1e6:.0f} "
          f"MB a rank, took {[round(peak / 1e6) for peak in peaks]}")
    assert max(peaks) == pytest.approx(predicted, rel=0.2)
    return peaks


def test_memory_of_every_rank_falls_with_their_number(tmp_path):
    one, two, four = (peaks_of_run(tmp_path / str(ranks), grid(97, 97, 61, 16), ranks)
                      for ranks in (1, 2, 4))
    assert max(two) < 0.65 * one[0] and max(four) < 0.65 * min(two)


def test_ten_million_nodes(tmp_path):
    if os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") < 20e9:
        pytest.skip("needs a machine with 20 GB")
    peaks_of_run(tmp_path, grid(257, 257, 161, 16), ranks=2)
