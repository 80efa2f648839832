"""Finds a signal's steady stretches, whatever the time scale of its noise.

Pulsation and correlated noise look like movement until they are averaged over long enough blocks,
while short plateaus vanish in long blocks. So the search is repeated with blocks of doubling length,
and each part of the log keeps the finest description that holds up.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reduction.arrays import Array, Mask
from reduction.steady.blocks import Blocks
from reduction.steady.lines import local_noise, straight_pieces
from reduction.steady.plateaus import FEWEST, TOLERANCE, Plateau, judge

#: Seconds.
MIN_DURATION = 1.0
_MOST_BLOCKS = 2**14
#: The least noise assumed, as a share of the tolerance: first to tell small steps apart, then to
#: take a signal that wanders within the tolerance as one piece.
_NOISE_FLOORS = (1 / 100, 1 / 4)
#: Near zero, the tolerance is of this share of the largest level instead of the level itself.
_SMALLEST_LEVEL = 0.003


class Span(NamedTuple):
    """An interval in seconds, less the holes that disturbances make in it."""

    start: float
    end: float
    holes: tuple[tuple[float, float], ...] = ()

    def overlaps(self, other: "Span") -> bool:
        return self.start < other.end and other.start < self.end

    def holds(self, time: Array) -> Mask:
        """Which of these times are inside."""
        inside = (time >= self.start) & (time <= self.end)
        for start, end in self.holes:
            inside &= (time <= start) | (time >= end)
        return inside

    def of(self, blocks: Blocks) -> Blocks:
        """The blocks that are inside."""
        blocks = blocks.between(self.start, self.end)
        return blocks[self.holds(blocks.time)] if self.holes else blocks


class Stretch(NamedTuple):
    """One level of a signal, in several parts if a brief disturbance interrupts it."""

    parts: tuple[Plateau, ...]

    @property
    def start(self) -> float:
        return self.parts[0].start

    @property
    def end(self) -> float:
        return self.parts[-1].end

    @property
    def level(self) -> float:
        return float(
            np.average([part.level for part in self.parts], weights=[p.duration for p in self.parts])
        )

    @property
    def span(self) -> Span:
        return Span(
            self.start, self.end, tuple((one.end, other.start) for one, other in pairwise(self.parts))
        )


def find_stretches(
    blocks: Blocks, tolerance: float = TOLERANCE, min_duration: float = MIN_DURATION
) -> list[Stretch]:
    """The stretches, in order, in which the signal has settled and drifts by less than `tolerance`."""
    if len(blocks) < FEWEST:
        return []
    smallest = _SMALLEST_LEVEL * float(np.quantile(np.abs(blocks.value), 0.99)) or 1e-30
    found: list[Plateau] = []
    for scale in _scales(blocks, min_duration):
        allowed = tolerance * np.maximum(np.abs(scale.value), smallest)
        noise = np.maximum(local_noise(scale.value), blocks.resolution / 2)
        pauses = np.append(False, scale.start[1:] - scale.end[:-1] > 10 * np.median(np.diff(scale.time)))
        for floor in _NOISE_FLOORS:
            edges = straight_pieces(scale.time, scale.value, np.maximum(noise, floor * allowed), pauses)
            for index in np.flatnonzero(np.diff(edges) >= FEWEST):
                first, stop = edges[index : index + 2]
                limit = max(allowed[(first + stop) // 2], 1.01 * blocks.resolution)
                _consider(found, scale, first, stop, limit)
    stretches = _joined(found, tolerance, smallest)
    return [stretch for stretch in stretches if stretch.end - stretch.start >= min_duration]


def same_level(one: Plateau, other: Plateau, allowed: float) -> bool:
    """Whether two plateaus differ by no more than their scatter, or a tenth of the tolerance, explains."""
    return abs(one.level - other.level) <= max(1.5 * math.hypot(one.scatter, other.scatter), allowed / 10)


def _scales(blocks: Blocks, min_duration: float) -> Iterator[Blocks]:
    spacing = float(np.median(np.diff(blocks.time)))
    factor = max(-(-len(blocks) // _MOST_BLOCKS), int(min_duration / FEWEST / spacing) if spacing else 1)
    scale = blocks.coarsened(factor)
    while len(scale) >= FEWEST:
        yield scale
        if len(scale) < 6 * FEWEST:
            return
        scale = scale.coarsened(2)


def _consider(found: list[Plateau], scale: Blocks, first: int, stop: int, allowed: float) -> None:
    """Adds the plateau in scale[first:stop] to `found`, in place of finer ones that it explains better."""

    def overlapping(start: float, end: float) -> slice:
        low = bisect_right(found, start, key=lambda plateau: plateau.end)
        return slice(low, bisect_left(found, end, key=lambda plateau: plateau.start))

    start, end = scale.start[first], scale.end[stop - 1]
    finer = found[overlapping(start, end)]
    if len(finer) == 1 and finer[0].duration > 0.6 * (end - start):
        return
    if (plateau := judge(scale, first, stop, allowed)) is None:
        return
    place = overlapping(plateau.start, plateau.end)
    if not _stand(found[place], plateau, allowed):
        found[place] = [plateau]


def _stand(finer: list[Plateau], coarse: Plateau, allowed: float) -> bool:
    """Whether finer plateaus describe their part of the log better than one coarse plateau does."""
    if not finer:
        return False
    durations = np.array([plateau.duration for plateau in finer])
    covered = durations.sum() / coarse.duration
    if len(finer) == 1:
        return covered > 0.7
    levels = np.array([plateau.level for plateau in finer])
    if all(same_level(one, other, allowed) for one, other in pairwise(finer)):
        return covered > 0.7
    # Crests and troughs of a slow pulsation take two levels in turn.
    if len(finer) >= 6 and np.median(np.abs(levels[2:] - levels[:-2])) < 0.3 * np.median(
        np.abs(np.diff(levels))
    ):
        return False
    scatter = math.sqrt(np.average([plateau.scatter**2 for plateau in finer], weights=durations))
    between = math.sqrt(np.cov(levels, aweights=durations))
    return covered > 0.25 and between > 3 * scatter


def _joined(plateaus: list[Plateau], tolerance: float, smallest: float) -> list[Stretch]:
    """Joins neighbours at one level, if the break between them is short beside their length."""
    stretches: list[Stretch] = []
    for plateau in plateaus:
        if stretches:
            last = stretches[-1]
            longest = max(last.parts, key=lambda part: part.duration)
            brief = plateau.start - last.end < 0.5 * (last.end - last.start + plateau.duration)
            if brief and same_level(longest, plateau, tolerance * max(abs(plateau.level), smallest)):
                stretches[-1] = Stretch((*last.parts, plateau))
                continue
        stretches.append(Stretch((plateau,)))
    return stretches
