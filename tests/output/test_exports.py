"""The LaTeX, the Markdown and the workbook, each read by a program that is not ours."""

import dataclasses
import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from output import campaigns
from output.campaigns import HOSTILE, TITLE

from reduction.output import workbook
from reduction.output.latex import to_latex
from reduction.output.markdown import to_markdown
from reduction.output.tex import escape
from reduction.physics.forms import FORMS

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def compile_latex(folder, source):
    (folder / "main.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "main.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert (folder / "main.pdf").is_file()
    return done.stdout


def with_fit(**values):
    results = campaigns.coil()
    return dataclasses.replace(results, fits=results.fits.head(1).assign(**values))


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("5% of $x_1$", r"5\% of \$x\_1\$"),
        (r"\input{a}", r"\textbackslash{}input\{a\}"),
        ("<b>", r"\textless{}b\textgreater{}"),
        ("Itō ΔP λ µ", r"It\={o} $\Delta$P $\lambda$ $\mu$"),
        ("a--b\nc", "a-{}-b c"),
        ("管", "{[}U+7BA1{]}"),
    ],
)
def test_latex_escapes(text, latex):
    assert escape(text) == latex


def test_latex_sets_the_constants_as_mathematics():
    text = to_latex(with_fit(A=2.081e-5, u_A=1.26e-6, B=-0.25, u_B=0.0, fixed="B"))
    assert r"$(2.08 \pm 0.13) \times 10^{-5}$ & $-0.25$ (fixed)" in text
    assert r"$f\,/\sqrt{\delta} = A\,(Re\,\sqrt{\delta})^{B}$" in text
    assert r"\toprule" in text
    assert "The readings are simulated" in text


@needs_latex
def test_hostile_names_and_every_form_compile_inside_a_manuscript(tmp_path):
    results = campaigns.hostile()
    equations = [form.equation for form in FORMS.values()] + ["y = A·φ_1^B"]
    names = [*HOSTILE, "[a]", "*b", "(c)", "", "x" * 300]
    rows = [
        results.fits.head(1).assign(run=names[place % len(names)], equation=equation, u_A=u)
        for place, equation in enumerate(equations)
        for u in (1e-30, np.inf, 1e30)
    ]
    results = dataclasses.replace(results, fits=pd.concat(rows))
    (tmp_path / "constants.tex").write_text(to_latex(results), encoding="ascii")
    alphabet = "\n\n".join(escape(chr(code)) for code in [*range(0x530), *range(0x1E00, 0x2300)])
    body = rf"\input{{constants}} {alphabet} \typeout{{the manuscript goes on}}"
    source = rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    assert "the manuscript goes on" in compile_latex(tmp_path, source)


@needs_latex
@pytest.mark.parametrize("build", [campaigns.unusable, lambda: campaigns.repeated(campaigns.coil(), 40)])
def test_the_file_compiles_alone_and_fits_its_pages(tmp_path, build):
    log = compile_latex(tmp_path, to_latex(build()))
    assert "Overfull" not in log
    assert "too large" not in log


def test_markdown_keeps_text_as_text():
    tokens = (
        MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(to_markdown(campaigns.hostile()))
    )
    inline = [token.children for token in tokens if token.type == "inline"]
    assert {child.type for children in inline for child in children} == {"text"}
    texts = ["".join(child.content for child in children) for children in inline]
    assert texts[0] == TITLE
    assert set(HOSTILE) <= set(texts)


def test_markdown_holds_the_rounded_constants_and_marks_a_doubtful_fit():
    text = to_markdown(with_fit(A=18.2899, u_A=0.4856, B=-0.66832, u_B=0.00254, note="Lack of fit"))
    assert "| 18.29 ± 0.49 | -0.6683 ± 0.0025 |" in text
    assert "laminar†" in text
    assert "The readings are simulated" in text


def test_a_fit_that_failed_is_said_to_have():
    assert "| not fitted |" in to_markdown(with_fit(A=np.nan, B=np.nan))


def test_the_workbook_holds_every_table(tmp_path):
    results = campaigns.coil()
    workbook.write_workbook(results, tmp_path / "tables.xlsx")
    sheets = pd.read_excel(tmp_path / "tables.xlsx", sheet_name=None, engine="calamine")
    assert "The readings are simulated, not measured." in sheets.pop("about")["about"].tolist()
    assert list(sheets) == list(results.tables)
    for name, table in results.tables.items():
        assert list(sheets[name]) == list(table)
        for column in table:
            found, wanted = (
                each[column].astype(object).fillna("").tolist() for each in (sheets[name], table)
            )
            assert found == [
                pytest.approx(x, rel=1e-14, abs=0) if isinstance(x, float) else x for x in wanted
            ]


@pytest.mark.parametrize("streamed", [False, True])
def test_no_cell_is_a_formula_and_a_long_table_continues(tmp_path, monkeypatch, streamed):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 5)
    monkeypatch.setattr(workbook, "STREAMED_CELLS", 0 if streamed else 10**9)
    texts = [*HOSTILE, "{=1+1}", "mailto:a", "007", "<r>a & <b</r>", "inf"]
    notes = pd.DataFrame({"text": texts, "value": np.inf})
    workbook.write_workbook(
        dataclasses.replace(campaigns.laminar(), title="=1+1", notes=notes), tmp_path / "t.xlsx"
    )
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert [
        cell.value for name in ("notes", "notes (2)", "notes (3)") for cell in book[name]["A"][1:]
    ] == texts
    assert (book["about"]["A2"].value, book["notes"]["B2"].value) == ("=1+1", "inf")
    assert not any(cell.data_type == "f" or cell.hyperlink for sheet in book for row in sheet for cell in row)
