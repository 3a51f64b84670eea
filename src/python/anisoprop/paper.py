"""The figures of Liu, Lin, Hu, Guo & Li (arXiv:1909.02908), from the runs of `make paper`."""
from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from . import program
from .figures import sky, space, spectra
from .result import Result
from .style import COLOURS, saved_figure

# The paper's sets 1, 2 and 3, in its colours.
EPSILONS = {"1": COLOURS[2], "0.1": COLOURS[0], "0.01": COLOURS[1]}
HALF_HEIGHTS = ["2", "4"]
METHODS: dict[str, dict[str, Any]] = {
    "hv": {"label": "Hundsdorfer–Verwer", "marker": "^", "markersize": 3, "linewidth": 0.8},
    "pseudo-source": {"label": "Pseudo source", "marker": "s", "markersize": 5.5,
                      "linestyle": "none", "markerfacecolor": "none", "markeredgewidth": 0.7},
}
SKIES = {"sky_isotropic": "Isotropic", "sky_anisotropic": "Set 3, local box",
         "sky_resolved": "Set 3, local 20 pc"}
MAX_RADIUS_KPC = 12


def draw_radial_index(figure: Figure, runs: Path) -> None:
    panels = figure.subplots(1, len(HALF_HEIGHTS), sharey=True)
    for axes, height in zip(panels, HALF_HEIGHTS):
        for epsilon, colour in EPSILONS.items():
            for method, style in METHODS.items():
                result = Result(runs / f"radial_{height}_{epsilon}_{method}")
                radius, index = space.radial_index(result, "H-1", 0, -1)
                shown = radius <= MAX_RADIUS_KPC
                axes.plot(radius[shown], index[shown], color=colour, **style)
        axes.set(xlabel=space.RADIUS_LABEL, title=f"Half height of the halo: {height} kpc")
    panels[0].set_ylabel(space.INDEX_LABEL)
    panels[0].legend(loc="lower right", handles=[
        Line2D([], [], color=colour, label=rf"$\varepsilon = {epsilon}$")
        for epsilon, colour in EPSILONS.items()])
    panels[1].legend(loc="lower right", handles=[
        Line2D([], [], color="black", **style) for style in METHODS.values()])


def draw_sets(figure: Figure, runs: Path) -> None:
    results = [Result(runs / f"set{number + 1}") for number in range(len(EPSILONS))]
    panels = [spectra.quoted_panels(result) for result in results]
    for column, (main, below) in enumerate(spectra.panel_axes(figure, panels[0])):
        for number, (epsilon, colour) in enumerate(EPSILONS.items()):
            result, panel = results[number], panels[number][column]
            spectra.draw_curve(main, result, panel, result.modulation_GV, color=colour,
                               label=rf"Set {number + 1}, $\varepsilon = {epsilon}$")
            if below:
                spectra.draw_residuals(below, panel.points[0],
                                       **{**spectra.point_style(0), "color": colour})
        spectra.draw_points(main, panel.points[0], 0, panel.points[0].experiment)
        spectra.tidy_log_ticks(main)
        main.legend()


def draw_skies(figure: Figure, runs: Path) -> None:
    dipoles = {f"{title}, ": program.dipole_on_sky(Result(runs / name))
               for name, title in SKIES.items()}
    sky.draw_sky(figure, dipoles, [0, -1])


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python3 -m anisoprop paper", description=__doc__)
    parser.add_argument("runs", type=Path, help="the directory that holds the runs")
    parser.add_argument("-o", "--output", type=Path, help="where the figures go, if not there")
    parser.add_argument("--format", choices=["png", "pdf", "svg"], default="png")
    options = parser.parse_args(arguments)
    for name, inches, draw in (("radial_index", (8.6, 3.5), draw_radial_index),
                               ("spectra", (8.6, 4.1), draw_sets), ("sky", (9.4, 9.3), draw_skies)):
        path = (options.output or options.runs) / f"paper_{name}.{options.format}"
        with saved_figure(path, *inches, dpi=110) as figure:
            draw(figure, options.runs)
        print(f"Wrote {path}")
    return 0
