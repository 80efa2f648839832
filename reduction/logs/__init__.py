"""Logs as laboratories save them, read into one kind of table."""

from reduction.logs.formats import read_log
from reduction.logs.frames import log_from_frame
from reduction.logs.headers import recognise
from reduction.logs.log import Log
from reduction.logs.numbers import Cells
from reduction.logs.times import Times

__all__ = ["Cells", "Log", "Times", "log_from_frame", "read_log", "recognise"]
