"""The words of a verdict. Each function writes one paragraph, or nothing."""

import numpy as np

from .._inference import TEST_LEVEL
from .._record.statement import subject
from .._tails.forecast import remarks
from .._tails.forecast.draws import Estimate
from .._tails.forecast.result import FEWEST_VALUES
from .._tails.shape import Shape
from .._text import listed, number, written
from ._findings import Findings

_CLOSE = 0.014  # two standard errors of a simulated p-value near 5%


def verdict(found: Findings) -> list[str]:
    """The answer, the doubts about it, and then the tail."""
    forecast, table = found.forecast, found.table
    return [
        _rejection(found),
        _answer(found),
        _layer(found),
        *forecast._alarms,
        *remarks.hints(table, forecast._yearly, found.unit),
        _papers_answer(found),
        _tail(found),
        _index(found),
        remarks.assumptions(table, forecast._yearly),
    ]


def _rejection(found: Findings) -> str:
    if not found.paper or not found.paper.fit.pvalue_shape < TEST_LEVEL:
        return ""
    fit = found.paper.fit
    return (
        f"The report rejects the paper's fit at k = {fit.k:,}: those values do not "
        f"have a Pareto shape, truncated or not (p = {fit.pvalue_shape:.2g}). Quote "
        "the forecast's answer, which follows."
    )


def _answer(found: Findings) -> str:
    what = "size" if found.record.scale.base is None else "level"
    if annual := found.annual:
        levels = annual._table
        shown = [t for t in levels if t in (10, 100)] or [*levels]
        text = " ".join(
            f"The {t:,}-year {what} is about {_estimate(found, levels[t])}."
            for t in reversed(shown)
        )
    else:
        rarity = found.forecast._round_rarity
        text = (
            f"The {what} exceeded by one event in {rarity:,} is about "
            f"{_estimate(found, found.forecast._size(1 / rarity))}."
        )
    text += " Sizes come from the forecast, which assumes no one shape"
    text += ", and so can pass an estimated end." if found.tail == "wall" else "."
    if found.record.period and not annual:
        text += f" {found.forecast._why_no_years}"
    if found.table.positive < FEWEST_VALUES:
        text += (
            f" It has only {found.table.positive} values, and wants {FEWEST_VALUES}, "
            "so this is a rough guide."
        )
    return text


def _layer(found: Findings) -> str:
    if not found.layer:
        return ""
    when, one = ("a year", "one year") if found.annual else ("per event", "one event")
    return (
        f"The expected loss {when} in the layer from {written(found.layer[0])} to "
        f"{written(found.layer[1])} is about {_estimate(found, found.layer_loss)}. "
        f"That is a mean: {one} can cost far more."
    )


def _papers_answer(found: Findings) -> str:
    if not (paper := found.paper):
        return ""
    rarity = paper.fit._round_rarity
    size = _estimate(found, paper.size(1 / rarity))
    method = "Weissman's estimate" if paper.tail == "open" else "The truncated fit"
    return (
        f"Beside that stands the paper's method at k = {paper.k:,}. {method} puts the "
        f"1-in-{rarity:,} size at {size}, where the forecast has "
        f"{_amount(found, found.forecast._size(1 / rarity)[0], 3)}. In the tables, "
        "figures are the paper's unless they are marked “forecast”."
    )


def _tail(found: Findings) -> str:
    start, shape = f"The tail of {subject(found.record)}", found.shape
    if found.tail == "censored":
        return f"{start} looks censored: {_censoring(found)}"
    if shape is None:
        return f"{start} was not tested for an end: too few events pass every entry."
    text = f"{_disagreement(shape)}{start}"
    if shape.tail == "open":
        return (
            f"{text} shows no clear sign of truncation (exact test, p = "
            f"{shape.fit.pvalue_exact:.2g} at k = {shape.k:,}). That does not prove it "
            "endless: it could end anywhere beyond the largest value, "
            f"{found.record.write(found.table.maximum)} {found.unit}".rstrip()
            + "."
        )
    vote = shape.deciding
    if shape.tail == "wall":
        text += (
            f" looks truncated: it ends at about {_estimate(found, shape.endpoint())}, "
            "or else tapers too fast to tell from an end. That interval assumes a "
            "sharp cut, which may be one of nature or of the record, such as a cap."
        )
    elif shape.tail == "taper":
        text += " tapers: it steepens among the largest sizes, but shows no end."
    else:
        text += " bends down, but the data cannot tell whether it ends or tapers."
    if shape.tail != "wall":
        table = (
            "" if shape.automatic else ": the one in the table holds only for a wall"
        )
        text += f" So quote no endpoint{table}."
    base = found.record.scale.base
    text += (
        f" At k = {vote.fit.k:,}, the p-values are {vote.fit.pvalue_exact:.2g} for a "
        f"plain Pareto tail, {vote.wall:.2g} for a wall and {vote.taper:.2g} for a "
        "taper. The taper tried is exponential on the scale of "
        f"{f'{base:g} to the power of the values' if base else 'the sizes as given'}, "
        "and another power of them can give another verdict."
    )
    if min(abs(p - TEST_LEVEL) for v in shape.votes for p in v[1:]) <= _CLOSE:
        text += " A simulated p-value is so near 5% that the seed can matter too."
    return text


def _disagreement(shape: Shape) -> str:
    bent, usable = len(shape.bent), len(shape.usable)
    said = {vote.tail for vote in shape.votes}
    if 0 < bent < usable:
        found = f"the exact test finds a bend at {bent} of the {usable} values of k"
        found += " compared that pass the shape test"
    elif {"wall", "taper"} <= said:
        found = "some values of k give a wall, and others a taper"
    else:
        return ""
    basis = (
        f"those from {shape.k:,} up"
        if shape.automatic
        else f"your k = {shape.k:,} alone"
    )
    return (
        f"The values of k disagree, so the choice of k matters: {found}. What follows "
        f"rests on {basis}. "
    )


def _censoring(found: Findings) -> str:
    caps, counts = np.unique(found.table.censored, return_counts=True)
    if len(caps) == 1 and caps[0] == found.table.maximum:
        seen = f"{counts[0]:,} values equal" if counts[0] > 1 else "one value equals"
        seen += f" the maximum, {found.record.write(caps[0])}"
    elif len(caps) <= 5:
        places = map("{} ({:,})".format, map(found.record.write, caps), counts)
        seen = f"values stop at {listed([*places][::-1])}"
    else:
        seen = f"{counts.sum():,} values stop at their limits"
    advice = " If they are only round numbers, set caps=[]." * found.record.from_piles
    return (
        f"{seen}. The tests would mistake a cap for an end, so none is reported. Those "
        f"values are read as “at least this large”.{advice}"
    )


def _index(found: Findings) -> str:
    k, threshold, (alpha, low, high), fit = found.index
    base = found.record.scale.base
    if np.isnan(alpha):
        return "The top values are too tied to give an index. Raise k."
    text = (
        f"The tail index is {alpha:.2f} (95% interval {low:.2f} to {high:.2f}), from "
        f"the top {k:,} values, above {_amount(found, threshold)}."
    )
    if base == 10:
        text += " For magnitudes, that is the Gutenberg–Richter b-value."
    if low <= 0:
        text += " These values are too few or too crowded to fix its sign."
    else:
        larger = "twice as large" if base is None else "one unit higher"
        rarer = number(np.exp(min(alpha * np.log(float(base or 2)), 100)), 3)
        text += f" Short of any bend, an event {larger} is about {rarer} times as rare."
    if not (fit and found.shape):
        return text
    if fit.pvalue_shape < TEST_LEVEL:
        text += (
            f" But those values do not have a Pareto shape (p = {fit.pvalue_shape:.2g})"
            ", so quote no index or endpoint from this fit, and try a smaller k."
        )
    elif not np.isnan(fit.pvalue_shape) and not found.forecast._alarms:
        text += f" Those values pass the shape test (p = {fit.pvalue_shape:.2g})."
    if found.shape.spreads(k):
        text += " Ties would bias this fit, so each group was spread over its cell."
    elif found.shape.is_harmed(k):
        text += " Ties at the threshold can bias this fit, and were left as they are."
    return text


def _amount(found: Findings, size: float, digits: int = 4) -> str:
    return f"{found.record.scale.write(size, digits)} {found.unit}".rstrip()


def _estimate(found: Findings, estimate: Estimate) -> str:
    if np.isnan(estimate[1]):
        return _amount(found, estimate[0])
    size, limits = found.record.scale.with_limits(*estimate)
    return f"{f'{size} {found.unit}'.rstrip()} (95% interval {limits})"
