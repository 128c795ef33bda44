"""Any text as ASCII that pdflatex typesets as that text, without a package."""

import unicodedata

_REPLACEMENTS = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    **{char: f"${char}$" for char in "<>|"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{'"': r"\texttt{\char34}", "`": r"\`{}", "-": "-{}", "'": "'{}"},  # The braces keep pairs from merging.
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ı": r"\i{}"},
    **{"ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "£": r"\pounds{}", "€": r"\texteuro{}"},
    **{"–": "--{}", "—": "---{}", "‘": "{`}", "’": "'{}", "“": "{``}", "”": "''{}", "…": r"\dots{}"},
    **{"−": "$-$", "±": r"$\pm$", "×": r"$\times$", "·": r"$\cdot$", "°": r"$^\circ$", "∞": r"$\infty$"},
    **{"≤": r"$\le$", "≥": r"$\ge$", "≈": r"$\approx$", "→": r"$\to$", "⁄": "/"},
}
_SMALL_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau upsilon "
    "varphi chi psi omega"
)
_CAPITAL_GREEK = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_GREEK = zip("αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", f"{_SMALL_GREEK} {_CAPITAL_GREEK}".split(), strict=True)
_REPLACEMENTS |= {char: f"$\\{name}$" for char, name in _GREEK}
_REPLACEMENTS |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327", "`'^~=u.\"rHvdc", strict=True)
)
_ACCENTS["\u0328"] = "c"  # These fonts have no ogonek, and the cedilla comes nearest.
_SCRIPTS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}


def _character(char: str) -> str:
    if char in _REPLACEMENTS:
        return _REPLACEMENTS[char]
    if char.isspace():
        return " "
    if " " < char <= "~":
        return char
    kind, _, _ = unicodedata.decomposition(char).partition(" ")
    parts = unicodedata.normalize("NFKD", char)
    base, marks = parts[0], parts[1:]
    if marks and all(mark in _ACCENTS for mark in marks):
        text = _character(base)
        for mark in marks:
            text = f"\\{_ACCENTS[mark]}{{{text}}}"
        return text
    if kind.startswith("<") and parts != char:
        return _SCRIPTS.get(kind, "") + "{" + "".join(map(_character, parts)) + "}"
    return f"{{[U+{ord(char):04X}]}}"


def escape(text: str) -> str:
    """A character that LaTeX's own fonts lack is shown as its code, so that two names never look alike."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))
