"""What the name of a column says about it."""

import re

from .cells import Cell, plain

_TIME = (
    r"(t|time|date|day|year|month|week|hour|minute|age|generation|zeit|datum|jahr|temps|jour|année"
    r"|tiempo|tempo|fecha|d[ií]a|a[ñn]o)s?(?![^\W\d_])|時間|時刻|日付|日時|日数|西暦|年[度次月]"
    r"|[年月週日]$"
)
# Only the whole name counts: "rep 1", "T cells" and "25 °C" head columns of counts.
_NO_COUNT = {
    "a temperature": r"(\w+ )?(temp|temp[eé]ratur[ae]?)( ?(deg|°)? ?[cf]| \d{3})?|t°.*|°[cf]|sst"
    r"|\D*(温度|水温|気温)",
    "a replicate's number": r"(rep|repl|replicat(e|ion)|repeat)( ?(no|nr|num|number|#))?|反復.?"
    r"|繰り?返し",
    "a code": r"(.* )?(id|nr|code)|(area|site|item|sample|plot)(id|code| no| number)|.*(番号|コード)",
    "another measure of time": rf"(elapsed )?(?!t$)({_TIME})|era( year)?|heisei|reiwa|showa"
    r"|和暦.?|元号|平成.?|令和.?|昭和.?",
    "a condition of the experiment": r"ph|humidity|salinity|lat(itude)?|lon(gitude)?|湿度",
}


def sounds_like_time(name: Cell, anywhere: bool = False) -> bool:
    """Whether the name starts with a word for time, or has one `anywhere`."""
    pattern = rf"{'(?<![a-z])' if anywhere else '^'}({_TIME})"
    return bool(re.search(pattern, plain(str(name)), re.IGNORECASE))


def other_than_a_count(name: Cell) -> str:
    """What the name plainly stands for, if that is no count.

    >>> other_than_a_count("Water_Temp. (°C)"), other_than_a_count("cells at 25 °C")
    ('a temperature', '')
    """
    text = re.sub(r"^t ?[(\[]°[cf][)\]]", "temp", plain(str(name)).lower().replace("º", "°"))
    text = " ".join(re.sub(r"[(\[].*|[_.]", " ", text).split())
    return next((what for what, names in _NO_COUNT.items() if re.fullmatch(names, text)), "")
