"""Any text as ASCII LaTeX that pdflatex sets with no package and in any font encoding."""

import re
import unicodedata

from reduction.output.wording import printable

_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return "\\" + (name.title() if letter.isupper() else name)


_MATH = {
    **{letter: _greek(letter) for letter in _GREEK},
    **{"±": r"\pm", "×": r"\times", "·": r"\cdot", "−": "-", "√": r"\surd", "≤": r"\leq", "≥": r"\geq"},
    **{"≈": r"\approx", "→": r"\rightarrow", "°": r"{}^\circ", "′": "{}'", "ς": r"\varsigma", "∞": r"\infty"},
    **{raised: f"{{}}^{{{plain}}}" for raised, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-", strict=True)},
    **{lowered: f"{{}}_{digit}" for digit, lowered in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}
_SPELLED = {
    **{symbol: f"${command}$" for symbol, command in _MATH.items()},
    **{special: f"\\{special}" for special in "#$%&_{}"},
    # At the start of a row, these would be read as arguments of the \\ or the rule before them.
    **{opener: f"{{{opener}}}" for opener in "[]*"},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο⁄", "ABEZHIKMNOPTXo/", strict=True)),
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", '"': r"\texttt{\char34}", "`": r"\`{}", "†": r"\dag{}"},
    **{"–": "--", "—": "---", "‘": "{`}", "’": "'", "“": "{``}", "”": "''", "đ": "dj", "Đ": "Dj"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}"},
    **{"ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)


def escape(text: str) -> str:
    """A character that the standard fonts lack appears as its code point, so that two names stay apart."""
    # Two hyphens of the user's are not a dash.
    pieces = re.split(r"(?<=-)(?=-)", unicodedata.normalize("NFC", printable(text)))
    return "{}".join("".join(map(_spell, piece)) for piece in pieces)


def _spell(character: str) -> str:
    if character in _SPELLED:
        return _SPELLED[character]
    if character.isascii():
        return character
    parts = unicodedata.normalize("NFKD", character)
    if parts[0].isascii() and len(parts) == 2 and parts[1] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1]]}{{{_spell(parts[0])}}}"
    if parts != character and (letters := [part for part in parts if not unicodedata.combining(part)]):
        return "".join(map(_spell, letters))
    return f"{{[}}U+{ord(character):04X}{{]}}"
