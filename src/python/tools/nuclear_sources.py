"""Readers for the measurements and tables to which the built-in production is fitted."""
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
SYMBOLS = "n H He Li Be B C N O F Ne Na Mg Al Si".split()


class Nucleus(NamedTuple):
    Z: int
    A: int

    @property
    def N(self) -> int:
        return self.A - self.Z

    @property
    def excess(self) -> int:
        return self.N - self.Z

    def __str__(self) -> str:
        return f"{SYMBOLS[self.Z]}-{self.A}"


Channel = tuple[Nucleus, Nucleus]
# For each channel, rows of energy in GeV/n, cross section in mb and, if measured, its error.
Points = dict[Channel, Array]
Decays = dict[Nucleus, list[tuple[Nucleus, float]]]


def rows(path: Path) -> list[list[str]]:
    lines = path.read_text().splitlines()
    return [line.split() for line in lines if line.strip() and not line.startswith("#")]


def collect(entries: list[tuple[Channel, list[float]]]) -> Points:
    grouped = defaultdict(list)
    for channel, values in entries:
        grouped[channel].append(values)
    return {channel: np.array(values) for channel, values in grouped.items()}


def read_chart(folder: Path) -> list[Nucleus]:
    chart = (Nucleus(int(row[0]), int(row[1])) for row in rows(folder / "crchart_Z28_2020.txt"))
    return sorted(nucleus for nucleus in chart if nucleus.Z < len(SYMBOLS))


def read_decays(folder: Path) -> Decays:
    """The products of each short-lived nucleus, with their numbers per decay."""
    decays: Decays = defaultdict(list)
    for row in rows(folder / "ghost_list.txt"):
        if row[0] in SYMBOLS and row[2] in SYMBOLS:
            ghost, product = (Nucleus(SYMBOLS.index(row[i]), int(row[i + 1])) for i in (0, 2))
            decays[ghost].append((product, float(row[4]) / 100))
    # The list lacks these two. Si-26 decays through the short-lived isomer of Al-26.
    decays[Nucleus(11, 22)] = [(Nucleus(10, 22), 1.0)]
    decays[Nucleus(14, 26)] = [(Nucleus(12, 26), 1.0)]
    return dict(decays)


def read_measurements(folder: Path) -> Points:
    return collect([((Nucleus(int(row[0]), int(row[1])), Nucleus(int(row[2]), int(row[3]))),
                     [float(word) for word in row[4:7]])
                    for row in rows(folder / "xsecs_data_full.txt")])


def read_webber(folder: Path) -> Points:
    """From 100 MeV/n, below which the table holds placeholders."""
    header, *table = rows(folder / "xsec_spallation_Webber2003.txt")
    entries = []
    for code, *values in table:
        parent, daughter = (Nucleus(int(code[i + 2:i + 4]), int(code[i:i + 2])) for i in (0, 4))
        entries += [((parent, daughter), [float(mev) / 1e3, float(sigma)])
                    for mev, sigma in zip(header[1:], values)
                    if float(mev) >= 100 and float(sigma) > 0]
    return collect(entries)


def read_evoli(folder: Path) -> Points:
    """From 20 MeV/n to 20 GeV/n, thinned to weigh about as much as Webber's table."""
    table = rows(folder / "crxsecs_fragmentation_Evoli2019_cumulative_modified.dat")[1:]
    entries = []
    for row in table[::5]:
        parent, daughter = (Nucleus(*map(int, word.split("."))) for word in row[:2])
        if 20 <= float(row[2]) <= 2e4:
            entries.append(((parent, daughter), [float(row[2]) / 1e3, float(row[3])]))
    return collect(entries)
