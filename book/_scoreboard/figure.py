"""A scoreboard as the chapters draw it: a row for each method, a mark for each case."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from tailcore.plots import COLORS

PANELS = {"coverage": "coverage", "error": "error", "score": "interval score"}


def draw(
    tables: Mapping[str, pd.DataFrame],
    shades: Mapping[str, str],
    baseline: str,
    height: float,
    mark: tuple[float, float],
) -> None:
    """Draw a row of panels for each table. ``mark`` is a dot's area and its edge."""
    jitter = np.random.default_rng(0)
    size = 8.4, height
    axes = plt.subplots(len(tables), 3, figsize=size, sharex="col", sharey=True)[1]
    for row, (label, table) in zip(axes, tables.items(), strict=True):
        row[0].set_ylabel(label)
        for ax, name in zip(row, PANELS, strict=True):
            is_ratio = name != "coverage"
            for y, (method, color) in enumerate(shades.items()):
                cases = table[table["method"] == method].dropna(subset=name)
                if cases.empty or (is_ratio and method == baseline):
                    continue
                values = cases[name]
                ax.scatter(
                    values.clip(0.2, 8) if is_ratio else values,
                    y + jitter.uniform(-0.22, 0.22, len(cases)),
                    s=mark[0],
                    facecolors=np.where(cases["tuned"], "none", color),
                    edgecolors=color,
                    lw=mark[1],
                    clip_on=False,
                )
                mean = stats.gmean(values) if is_ratio else values.mean()
                ax.vlines(mean, y - 0.4, y + 0.4, color="black", lw=2)
            ax.axvline(1 if is_ratio else 0.95, color=COLORS["reference"], ls=":")
            if is_ratio:
                ax.set(xscale="log", xlim=(0.2, 8))
                ax.set_xticks([0.25, 0.5, 1, 2, 4], ["¼", "½", "1", "2", "4"])
                ax.set_xticks([], minor=True)
    for ax, (name, title) in zip(axes[-1], PANELS.items(), strict=True):
        ax.set_xlabel(title if name == "coverage" else f"{title} / baseline's")
    axes[0, 0].set_yticks(range(len(shades)), shades)
    axes[0, 0].set(xlim=(0, 1), ylim=(len(shades) - 0.5, -0.6))
