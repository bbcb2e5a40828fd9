"""The symbols that stand for names inside the package."""

import unicodedata

import sympy as sp

TIME = sp.Symbol("t", real=True)
GREEK = {
    chr(code): getattr(unicodedata.name(chr(code)).split()[-1].replace("LAMDA", "LAMBDA"), case)()
    for first, case in (("α", "lower"), ("Α", "title"))
    for code in range(ord(first), ord(first) + 25)
    if code - ord(first) != 17  # the final sigma
}


def canonical(name: str) -> str:
    """The one spelling of a name.

    >>> canonical("β₁"), canonical("Ｋ"), canonical("lamda")
    ('beta1', 'K', 'lambda')
    """
    spelt = "".join(GREEK.get(c, c) for c in unicodedata.normalize("NFKC", name).strip())
    return "lambda" if spelt == "lamda" else spelt  # sympy's own way round the Python keyword


def letter(name: str) -> str:
    """A name as a reader would write it: β for beta."""
    return next((greek for greek, spelt in GREEK.items() if spelt == name), name)


def symbol(name: str) -> sp.Symbol:
    """The real symbol that stands for a name inside the package."""
    return sp.Symbol(canonical(name), real=True)
