"""Spreadsheets: xlsx, xls and ods, by the values stored in them."""

import io
import zipfile
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reduction.logs.archives import check_extent, vetted
from reduction.logs.frames import as_cell
from reduction.logs.headers import recognise
from reduction.logs.layout import Row
from reduction.logs.log import Log
from reduction.logs.options import MAX_WORKBOOK_BYTES, Options, check_width
from reduction.logs.sheets import damage_reported, read_sheet
from reduction.logs.table import Table
from reduction.text import read_bytes

_REMEDY = "Open it in a spreadsheet program and save it again, without a password, as .xlsx or .csv"


def _note_hours(log: Log) -> None:
    """A spreadsheet takes a stopwatch's 1:12 for 1 h 12 min, and shows it as typed."""
    for index, header in enumerate(log.headers):
        if recognise(header)[0] != "time" and not log.columns[index].has_numbers:
            shapes = [shape for shape, _, _ in log.columns[index].shapes()]
            if shapes and all(shape.count(":") == 2 and "-" not in shape for shape in shapes):
                times = log.seconds(index).values
                if (times >= 3600).any() and not (times % 60 > 0).any():
                    log.notes.append(
                        f'The workbook stores column "{header}" as hours and minutes. '
                        "If minutes and seconds were meant, type them like 0:01:12."
                    )


def _read(workbook: CalamineWorkbook, name: str, options: Options) -> Log:
    with damage_reported("workbook", _REMEDY):
        sheet = workbook.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        check_width(last_column + 1)
        check_extent(last_row + 1, last_column + 1)
        grid = sheet.to_python(skip_empty_area=False)
    rows = [
        Row.of(line, [as_cell(value) for value in values])
        for line, values in enumerate(grid, start=1)
        if values.count("") < len(values)
    ]
    table = Table(rows, options)
    table.add(rows, last=True)
    log = table.finish()
    _note_hours(log)
    return log


def read_workbook(path: Path, options: Options) -> Log:
    """Read one sheet of a workbook. Hidden sheets are read only when asked for."""
    with damage_reported("workbook", _REMEDY):
        zipped = zipfile.is_zipfile(path)
        source = vetted(path) if zipped else io.BytesIO(read_bytes(path, MAX_WORKBOOK_BYTES))
        workbook = CalamineWorkbook.from_filelike(source)
    names = [
        sheet.name
        for sheet in workbook.sheets_metadata
        if options.sheet is not None
        or (sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet)
    ]
    return read_sheet(names, options.sheet, lambda name: _read(workbook, name, options))
