"""The words of a verdict. Each method writes one paragraph, or nothing."""

from dataclasses import dataclass

import numpy as np

from .._inference import TEST_LEVEL
from .._sample import checks
from .._tails.forecast import Forecast
from .._text import listed, number, written
from ._analysis import Analysis, Estimate
from ._scale import log_hint

_CLOSE = 0.014  # two standard errors of a simulated p-value near 5%


@dataclass(frozen=True)
class Verdict:
    analysis: Analysis
    name: str
    unit: str
    years: float | None

    def doubts(self) -> str:
        """Signs that the column is not one of sizes."""
        record = self.analysis.record
        if record.scale.base is not None:
            return ""
        positive = record.values[-record.positive :]
        return f"{log_hint(positive)}{checks.sign_hint(record.values)}".strip()

    def conclusion(self) -> str:
        analysis, tests = self.analysis, self.analysis.tests
        start = f"The tail of {self.name}"
        if analysis.tail == "censored":
            return f"{start} looks censored: {self._censoring()}"
        maximum = self._amount(analysis.record.maximum)
        if analysis.tail == "open":
            return (
                f"{start} shows no clear sign of truncation (exact test, p = "
                f"{tests.pvalue_exact:.2g}). That does not prove it endless: it could "
                f"end anywhere beyond the largest value, {maximum}."
            )
        evidence = (
            f"The p-values are {tests.pvalue_exact:.2g} for a plain Pareto tail, "
            f"{tests.pvalue_wall:.2g} for a wall and {tests.pvalue_taper:.2g} for a "
            "taper."
        )
        if analysis.tail == "wall":
            return (
                f"{start} looks truncated: it ends at about "
                f"{self._estimate(analysis.endpoint())}. {evidence} The data cannot "
                "say whether the wall is a law of nature or of the record, and a test "
                "does not prove a hard bound. The interval assumes a sharp cut: a tail "
                f"that fades out can end beyond it.{self._repeated_maximum()}"
            )
        if analysis.tail == "taper":
            finding = "tapers: it steepens among the largest sizes, but shows no end"
        else:
            finding = "bends down, but the data cannot tell whether it ends or tapers"
            if tests.pvalue_wall < TEST_LEVEL:
                finding += ", as neither shape fits"
        text = f"{start} {finding}. {evidence} So quote no endpoint"
        if analysis.automatic:
            return f"{text}."
        return f"{text}: the one in the table holds only for a wall."

    def _censoring(self) -> str:
        record = self.analysis.record
        if list(record.caps) == [record.maximum]:
            seen = (
                f"{record.caps[record.maximum]:,} values equal the maximum, "
                f"{self._amount(record.maximum)}"
            )
        else:
            places = [f"{self._amount(x)} ({m:,})" for x, m in record.caps.items()]
            seen = f"values pile up at {listed(places)}"
        return (
            f"{seen}. The tests would mistake a cap for an end, so none is reported. "
            "What follows reads those values as “at least this large”, and is about "
            "the sizes before any cap. If they are only round numbers, set caps=[]."
        )

    def _repeated_maximum(self) -> str:
        record = self.analysis.record
        ties = np.count_nonzero(record.sizes == record.maximum)
        if ties == 1 or self.analysis.remedy == "step":
            return ""
        return f" The maximum occurs {ties:,} times: check that it is not a cap."

    def index(self) -> str:
        analysis, base = self.analysis, self.analysis.record.scale.base
        alpha, low, high = analysis.index(analysis.fit)
        if np.isnan(alpha):
            return "The top values are too tied to give an index. Raise k."
        text = f"The tail index is {alpha:.2f} (95% interval {low:.2f} to {high:.2f})."
        if base == 10:
            text += " For magnitudes, that is the Gutenberg–Richter b-value."
        if low <= 0:
            return f"{text} These values are too few or too crowded to fix its sign."
        larger = "twice as large" if base is None else "one unit higher"
        rarer = np.exp(min(alpha * np.log(float(base or 2)), 100))
        return (
            f"{text} Short of any bend, an event {larger} is about "
            f"{number(float(f'{rarer:.3g}'))} times as rare."
        )

    def rare_sizes(self) -> str:
        analysis, n, years = self.analysis, self.analysis.fit.n, self.years
        when = f", or once in {years:g} years on average," if years else ""
        what = "size" if analysis.record.scale.base is None else "level"
        text = (
            f"The {what} exceeded by one event in {n:,}{when} is about "
            f"{self._estimate(analysis.size(1 / n))}."
        )
        if years and years < 150:
            period = 100 if years < 75 else 200
            size = analysis.size(years / (n * period))
            text += f" The {period}-year {what} is about {self._estimate(size)}."
        return f"{text} {self._source()}{self._weissman()}"

    def _source(self) -> str:
        analysis = self.analysis
        if isinstance(analysis.model, Forecast):
            text = "Rare sizes come from the forecast, which assumes no one shape"
            if analysis.tail == "wall":
                return f"{text}, and so can pass the wall."
            return f"{text}."
        if analysis.tail == "censored":
            return (
                "Rare sizes assume that a Pareto tail goes on beyond the caps. These "
                "data cannot confirm that, so no interval is given."
            )
        if analysis.tail == "open":
            return "Rare sizes assume no limit; their intervals allow for one."
        text = "Rare sizes come from the truncated fit"
        if analysis.tail == "wall":
            return f"{text}."
        advice = " Leave out k to get the forecast's." * (not analysis.automatic)
        return f"{text}, and are too low if the tail only tapers.{advice}"

    def _weissman(self) -> str:
        analysis, fit = self.analysis, self.analysis.fit
        is_open = analysis.tail == "open"
        already = is_open and not isinstance(analysis.model, Forecast)
        if already or analysis.tail == "censored" or fit.pvalue_b < TEST_LEVEL:
            return ""
        doubt = (
            f" The paper's test T_B does not confirm the bend (p = {fit.pvalue_b:.2g})."
        )
        return (
            f"{'' if is_open else doubt} With no bend, Weissman's estimate for one "
            f"event in {fit.n:,} is "
            f"{self._amount(analysis.pareto.upper_quantile(1 / fit.n))}."
        )

    def layer(self, low: float, high: float, loss: Estimate) -> str:
        when = "a year" if self.years else "per event"
        text = (
            f"The expected loss {when} in the layer from {written(low)} to "
            f"{written(high)} is about {self._estimate(loss)}."
        )
        if not self.analysis.forecast:
            return text
        return (
            f"{text} The interval is the forecast's, and is for that mean: "
            f"{'one year' if self.years else 'one event'} can cost far more."
        )

    def rounding(self) -> str:
        analysis, record = self.analysis, self.analysis.record
        text = ""
        if analysis.remedy == "step" and record.step:
            what = "logarithms of the values" if record.step.logarithmic else "values"
            text = (
                f"The {what} are rounded to a step of {written(record.step.size)}, "
                "which can bias a fit. So they were unrounded: each was moved to a "
                "random place within its step."
            )
            if list(others := analysis.other_verdicts) == [analysis.tail]:
                text += f" The verdict held in {others.total()} more such draws."
        elif analysis.remedy == "gaps":
            text = (
                "The values are rounded, with no one step, which would bias the fit. "
                "So ties were spread evenly, halfway to the values beside them."
            )
        if heap := record.heap(analysis.fit.k):
            text += (
                f" {heap:,} values heap up at the threshold, like guesses at a round "
                "number. That can bias the fit, and cannot be undone: try another k."
            )
        elif analysis.remedy == "none" and record.harmful(analysis.fit._top):
            text = (
                "Ties at the threshold can bias this fit, and were left as they are. "
                "If they come from rounding, give its step, or try a smaller k."
            )
        return text.strip()

    def close_call(self) -> str:
        analysis, tests = self.analysis, self.analysis.tests
        others = analysis.other_verdicts
        if changed := [
            f"{m} gave “{t}”" for t, m in others.items() if t != analysis.tail
        ]:
            return (
                "That is a close call, which changes with the seed: the values are "
                f"rounded, and of {others.total()} more draws of their lost digits, "
                f"{listed(changed)}."
            )
        if others or analysis.tail in ("open", "censored"):
            return ""
        pvalues = np.array([tests.pvalue_wall, tests.pvalue_taper])
        if np.abs(pvalues - TEST_LEVEL).min() > _CLOSE:
            return ""
        return (
            "That is a close call: a simulated p-value is so near 5% that the verdict "
            "can change with the seed."
        )

    def basis(self) -> str:
        analysis, fit = self.analysis, self.analysis.fit
        text = (
            f"The verdict and the index rest on the top {fit.k:,} values, above "
            f"{self._amount(fit.threshold)}."
        )
        if analysis.tail == "censored":
            return text
        if analysis.automatic and not analysis.forecast:
            text += " So do the rare sizes, as a forecast needs more distinct values."
        if fit.pvalue_shape < TEST_LEVEL:
            text += (
                " Those values do not have a Pareto shape, truncated or not (p = "
                f"{fit.pvalue_shape:.2g}), so no one index describes them. Quote "
                "no index or endpoint from this fit, and try a smaller k."
            )
        elif not np.isnan(fit.pvalue_shape):
            text += f" Those values pass the shape test (p = {fit.pvalue_shape:.2g})."
        fits = analysis.spread_of_k
        if len(fits) > 1:
            rejected = sum(other.pvalue_exact < TEST_LEVEL for other in fits)
            text += (
                f" The exact test finds a bend at {rejected} of the {len(fits)} values "
                "of k compared"
            )
            text += ", so the choice of k matters." if rejected % len(fits) else "."
        return text

    def _amount(self, size: float) -> str:
        return f"{self.analysis.record.scale.write(size)} {self.unit}".rstrip()

    def _estimate(self, estimate: Estimate) -> str:
        size, low, high = estimate
        if np.isnan(low):
            return self._amount(size)
        write = self.analysis.record.scale.write
        return f"{self._amount(size)} (95% interval {write(low)} to {write(high)})"
