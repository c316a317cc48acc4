"""Bands of sums insured, typed as text: "0 - 1 000 000", "5M to 20M", "> 20M"."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from actuarial.inputs.cells.numbers import Figures
from actuarial.inputs.cells.units import CURRENCY, SUFFIX, plain
from actuarial.inputs.opening.grid import Cells, split_values

_END = rf"(?:(?:{CURRENCY}) ?)?\d(?:[\d.,' ]*\d)?(?: ?(?:{SUFFIX})\.?)?(?: ?(?:{CURRENCY}))?\.?"
_ABOVE = (
    r">=?|≥|\+ ?de|over|above|more than|greater than|exceeding|in excess of|xs|from|plus de"
    r"|au[- ]dela de|au[- ]dessus de|sup(?:erieure?s?|\.)?(?: a)?|a partir de"
    r"|ue?ber|ab|mehr als|gro(?:e)?sser(?: als)?|mas de|mayor(?:es)? (?:de|que|a)"
    r"|superior(?:es)? a|desde"
)
_BELOW = (
    r"<=?|≤|up ?to|to|under|below|less than|moins de|jusqu'a|jusque|inf(?:erieure?s?|\.)?(?: a)?"
    r"|bis(?: zu| unter| einschl\w*\.?)?|unter|kleiner(?: als)?|weniger als|hasta|menos de"
    r"|menor(?:es)? (?:de|que|a)|inferior(?:es)? a"
)
OPEN_TOP = (
    r"\+|>|-+|\.\.\.|\+? ?(?:∞|inf|infini|infinity)|max|unlimited|no limit|open|illimitee?s?"
    r"|(?:(?:and|or|&|et|ou) )?(?:over|above|more|up|upwards?|higher|plus|\+|au[- ]del[aà])"
    r"|illimitée?s?|unbegrenzt|offen|ilimitad[oa]|sin l[ií]mite|en adelante"
    r"|(?:(?:und|oder|y|o) )?(?:mehr|dar[uü]e?ber|h[oö]e?her|m[aá]s)"
)
_TO = r"-+>?|to|a|and|et|;|/|\.{2,3}|→|<=? ?(?:[a-z]+ ?<=?)?|- ?<=?|(?:to|and|et) ?(?:<=?|≤)|up to"
_TO += r"|bis(?: unter| zu)?|und|hasta|y|≤ ?(?:[a-z]+ ?[<≤]=?)?|< ?[a-z]+ ?≤"
_FORMS = [  # compiled on first use: they are slow to compile, and few profiles have typed bands
    rf"(?:{_ABOVE}|de|between|entre|von|zwischen)? ?(?P<low>{_END}) ?(?:{_TO}) ?(?P<high>{_END})",
    rf"(?:{_BELOW}) ?(?P<high>{_END})",
    rf"(?P<high>{_END}) (?:and|or|et|ou|oder|o) (?:under|below|less|moins|weniger|menos)",
    rf"(?:{_ABOVE}) ?(?P<low>{_END})",
    rf"(?:from |de |von |ab |desde )?(?P<low>{_END}) ?(?:(?:{_TO}) ?)?(?:{OPEN_TOP})",
]
_INTERVAL = re.compile(r"[\[\](] ?(.+?) ?(?:;|, | - |,(?=[^,]*$)) ?(.+?) ?[\[\])]")


def split_band(cell: str) -> tuple[str, str] | None:
    """The two ends of a band, as typed; an end that is not stated is empty.

    >>> split_band("De 1 M€ à 5 M€"), split_band("20,000,000 +"), split_band("12")
    (('1 m€', '5 m€'), ('20,000,000', ''), None)
    """
    text = plain(cell) if len(cell) < 100 else ""
    text = re.sub(r"^(?:[a-z]|\d{1,2})[.):] (?=\S)", "", text)  # "A. 0 - 1M"
    text = re.sub(r"^[a-z][a-z. ]{0,24}?(?=[<>≤≥])", "", text)  # "SI <= 1m"
    text = re.sub(
        r"(?<=[<≤=]) ?[a-z][a-z. ]{0,24}(?=[<≤])", " x ", text
    )  # "1m < sum insured <= 5m"
    text = re.sub(r"^(.*\d\D{0,8}?) ?(?:<=?|≤) ?[a-z][a-z. ]*$", r"> \1", text)  # "20m < SI"
    if interval := _INTERVAL.fullmatch(text):
        text = f"{interval[1]} - {interval[2]}"
    for form in _FORMS:
        if found := re.fullmatch(form, text.strip("[]() ")):
            return found.groupdict().get("low", ""), found.groupdict().get("high", "")
    return None


def bands_from_one_end(cells: Cells, end: str) -> Cells:
    """Limits that are each a band's "upper" or "lower" one, typed out as bands."""
    texts = cells.text.to_pylist()
    for at, text in enumerate(texts):
        if end == "upper" and len(texts) > 1 and re.fullmatch(OPEN_TOP, plain(text)):
            texts[at] = f"over {cells[at - 1 if at else 1]}"
        elif re.fullmatch(_END, plain(text)):
            texts[at] = f"{'up to' if end == 'upper' else 'from'} {text}"
    return replace(cells, text=pa.array(texts, pa.string()))


def band_ends(cells: Cells) -> Figures:
    """All the lower ends and then all the upper ends, as one column with one convention."""
    ends = [split_band(text) or ("", "") for text in cells.text.to_pylist()]
    texts = [low for low, _ in ends] + [high for _, high in ends]
    return Figures(Cells(*split_values(texts), np.tile(cells.rows, 2), cells.heading))


def band_limits(ends: Figures, mark: str, scale: float) -> tuple[np.ndarray, np.ndarray]:
    """Lower and upper limits, both NaN where a band cannot be read."""
    low, high = ends.values(mark, scale).reshape(2, -1)
    stated = ends.cells.filled.reshape(2, -1)
    unreadable = ~stated.any(axis=0) | (stated & np.isnan([low, high])).any(axis=0)
    bare = ends.values(mark).reshape(2, -1)[0]
    suffixed = ends.suffixed.reshape(2, -1)
    for at in np.flatnonzero(stated.all(axis=0) & ~suffixed[0] & suffixed[1] & (bare > 0)):
        # In "1 - 5M" one unit serves both ends; in "500 - 1M" the band before tells the unit.
        options = [bare[at] * 10.0**power for power in (9, 6, 3) if bare[at] < 1000]
        joined = [value for value in [*options, low[at]] if np.isclose(value, high).any()]
        shared = [value for value in options if high[at] / 1000 < value < high[at]]
        low[at] = (joined or shared or [low[at]])[0]
    up = (
        -1 if np.nansum(np.sign(np.diff(np.fmax(low, high)))) < 0 else 1
    )  # the largest may be first
    lows, highs = (np.concatenate([[np.nan], one, [np.nan]]) for one in (low, high))
    for at in np.flatnonzero(~stated[0]):  # "up to 1M", "up to 5M"
        low[at] = highs[at + 1 - up] if highs[at + 1 - up] < high[at] else 0.0
    for at in np.flatnonzero(~stated[1]):  # "from 1M", "from 5M"
        high[at] = lows[at + 1 + up] if lows[at + 1 + up] > low[at] else np.inf
    return np.where(unreadable, np.nan, low), np.where(unreadable, np.nan, high)
