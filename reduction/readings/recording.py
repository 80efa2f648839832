"""A continuous run's instruments as signals on one time axis."""

from dataclasses import replace

import numpy as np

from reduction.arrays import Array, Index
from reduction.campaign.columns import NO_FLOW, LogSpec
from reduction.errors import InputError
from reduction.logs import Log
from reduction.observations import Note
from reduction.readings.clocks import Clock, aligned_clock, read_clock
from reduction.readings.column import Column, log_name
from reduction.readings.combine import GAUGES
from reduction.readings.instrument import Instrument
from reduction.readings.mapping import FLOW, PRESSURE
from reduction.readings.rows import rows_set_aside, select_rows
from reduction.steady import RunningTotal, Signal, as_filling, summarise


class Recording:
    """Each instrument's signal in SI, and the two in which steadiness is judged: `loss` and `flow`."""

    def __init__(self, log: Log, spec: LogSpec, columns: dict[str, Column]) -> None:
        self.log, self.spec = log, spec
        selected, self.notes = select_rows(log, spec)
        cut_off = rows_set_aside(log, spec, selected).get("cut-off")
        self.clock = read_clock(
            columns["time"], selected if cut_off is None else selected & ~cut_off, "columns.time"
        )
        self.notes += self.clock.notes
        self.instruments = {name: Instrument(column) for name, column in columns.items() if name != "time"}
        self.signals = {name: self._signal(instrument) for name, instrument in self.instruments.items()}
        self.loss_quantities = [name for name in PRESSURE.quantities if name in columns]
        self.flow_quantity = next(name for name in FLOW.quantities if name in columns)
        self.loss, self.flow = self._loss(), self._less_zero(self.flow_quantity)

    def lines(self, seconds: Array) -> Index:
        """The main log's first lines at or after these times."""
        rows = np.minimum(np.searchsorted(self.clock.seconds, seconds), len(self.clock.seconds) - 1)
        return self.log.lines[self.clock.rows][rows]

    def _signal(self, instrument: Instrument) -> Signal:
        column, clock = instrument.column, self.clock
        if column.spec.apart:
            clock = aligned_clock(column, clock)
            self.notes += [note for note in clock.notes if note not in self.notes]
        values = self._samples(instrument, clock)
        balance = column.quantity == "balance"
        blocks = summarise(clock.seconds, values, despike=not balance)
        if len(blocks) == 0:
            problem = f'The column "{column.header}" of {log_name(column.log)} has no number'
            raise InputError(problem, "Name another column", key=column.key)
        return RunningTotal(as_filling(blocks)) if balance else Signal(blocks)

    def _samples(self, instrument: Instrument, clock: Clock) -> Array:
        column, reading = instrument.column, instrument.read()
        lost = (reading.unreadable | (reading.missing & ~reading.blank))[clock.rows]
        if lost.any():
            line = column.log.lines[clock.rows][np.argmax(lost)]
            text = (
                f'Cells under "{column.header}" in {log_name(column.log)} left out as not numbers: '
                f"{np.count_nonzero(lost)}, the first on line {line}."
            )
            self.notes.append(Note(text, "warning" if lost.mean() > 0.01 else "info"))
        return reading.values[clock.rows]

    def _less_zero(self, quantity: str) -> Signal:
        """A signal less its stated zero, so that a tolerance is a share of the true value."""
        signal, zero = self.signals[quantity], self.instruments[quantity].offset()[0]
        return Signal(replace(signal.blocks, value=signal.blocks.value - zero)) if zero else signal

    def _loss(self) -> Signal:
        """A pair of gauges gives its difference, in which what the line pressure does cancels."""
        first, *rest = (self._less_zero(quantity) for quantity in self.loss_quantities)
        if not rest:
            return first
        inlet, outlet = first.blocks, rest[0].blocks
        difference = inlet.value - np.interp(inlet.time, outlet.time, outlet.value)
        gauges = [self.instruments[name] for name in GAUGES]
        if self.spec.ambient_pressure is not None and gauges[0].spec.zero != NO_FLOW:
            difference += (bool(gauges[0].gauge) - bool(gauges[1].gauge)) * self.spec.ambient_pressure.value
        return Signal(replace(inlet, value=difference, resolution=max(inlet.resolution, outlet.resolution)))
