"""Turn bytes into text when nobody has said how they were saved."""

import codecs
import re

# A heading or a file's name is too little text for statistics, so the two usual code pages go by
# their bytes. In Shift JIS, kana and everyday kanji start with 0x81 to 0x98, and rarer kanji later.
_COMMON, _RARE = rb"[\x81-\x98][\x40-\xfc]", rb"[\x99-\x9f\xe0-\xea][\x40-\xfc]"
_JAPANESE = rb"(?<![A-Za-z\x80-\xff])(?:%b){0,4}%b|(?:%b){2}" % (_RARE, _COMMON, _COMMON)


def decoded(raw: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding if that is only a guess.

    >>> decoded("宿題".encode("utf-16")), decoded("宿題".encode("cp932"))
    (('宿題', ''), ('宿題', 'cp932'))
    """
    name = encoding_of(raw)
    try:
        return raw.decode(name), "" if name.startswith("utf") else name
    except UnicodeError:
        return raw.decode(name, "replace"), f"damaged {name.removesuffix('-sig')}"


def encoding_of(raw: bytes) -> str:
    """The name of the likeliest codec."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if raw.count(0) > len(raw) / 4:  # digits and Latin letters are padded with zero bytes
        order = "le" if raw[3::4].count(0) > raw[::4].count(0) else "be"
        return f"utf-{32 if raw.count(0) > len(raw) * 0.6 else 16}-{order}"
    text = raw.decode("utf-8", "replace")
    if len(text) - len(text.encode("ascii", "ignore")) >= 4 * text.count("\ufffd"):
        return "utf-8-sig"  # whole, or with a few damaged characters

    def decodes(name: str) -> bool:
        return "\ufffd" not in raw.decode(name, "replace")

    if decodes("cp932") and re.search(_JAPANESE, raw):
        return "cp932"
    if decodes("cp1252") and not re.search(rb"[\x80-\xff]{3}", raw):  # accents come in ones or twos
        return "cp1252"
    from charset_normalizer import from_bytes

    pieces = (piece for piece in re.split(rb"[\n\r,;\t]", raw) if not piece.isascii())
    usual = ["cp932", "euc_jp", "gb18030", "cp949", "cp950", *(f"cp125{i}" for i in range(9))]
    matches = from_bytes(b" ".join(list(pieces)[:2000]), cp_isolation=usual)
    return next((match.encoding for match in matches), "cp1252")
