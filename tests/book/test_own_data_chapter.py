"""The chapter "Your own data", run on simulated files with other settings."""

import html
import re
from dataclasses import dataclass, field
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient

import tailcore as tc
from _tools.jupyter.notebook import tags

CHAPTER = Path(__file__).parents[2] / "book" / "own-data.ipynb"
SIZES = pd.Series(
    np.round(900 / np.random.default_rng(6).uniform(0.03, 1, 300), 2), name="Prejuízo"
)
DATED = {"COLUMN": "loss", "DATE": "date"}
POLICIES = DATED | {"LIMIT": "limit", "THRESHOLD": "deductible"}


def cells_about_the_file():
    """The code cells, without the simulated catalogue and the exercises."""
    wanted = True
    for cell in nbformat.read(CHAPTER, as_version=4).cells:
        for label in re.findall(r"^\(own-data-(\w+)\)=", cell.source, re.M):
            wanted = label not in ("magnitudes", "exercises")
        if wanted and cell.cell_type == "code":
            yield cell


@dataclass
class Run:
    names: dict = field(default_factory=dict)
    text: str = ""
    pages: list = field(default_factory=list)
    figures: list = field(default_factory=list)

    @property
    def table(self):
        name = re.search(r"Saved as (\S+)\. ", self.text)[1]
        return pd.read_csv(name, index_col="quantity")

    def covers(self, quantity, truth):
        return (
            self.table.loc[quantity, "low"] < truth < self.table.loc[quantity, "high"]
        )


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run the chapter in this process, which spares a kernel for each file."""
    monkeypatch.chdir(tmp_path)

    def run(path=None, **settings):
        result = Run()

        def display(shown, raw=False):
            print(shown["text/plain"] if raw else shown)
            result.pages.append(shown["text/html"] if raw else shown._repr_html_())

        def show():
            result.figures.append(plt.gcf())
            plt.close()

        monkeypatch.setattr("IPython.display.display", display)
        monkeypatch.setattr(plt, "show", show)
        with plt.rc_context():
            for cell in cells_about_the_file():
                exec(cell.source, result.names)
                if "parameters" in tags(cell):
                    assert settings.keys() <= result.names.keys()
                    result.names.update(settings, PATH=path)
        result.text = " ".join(capsys.readouterr().out.split())
        assert {name: result.names[name] for name in settings} == settings
        return result

    return run


def claims():
    """150 losses a year for 20 years, with the index 1.5 above 10,000."""
    rng, n = np.random.default_rng(0), 3000
    loss = np.round(1e4 / rng.random(n) ** (1 / 1.5))
    table = pd.DataFrame(
        {
            "claim": np.arange(n) + 10_001,
            "date": np.datetime64("2005-01-01") + rng.integers(0, 7305, n),
            "deductible": rng.choice([1e4, 2e4, 5e4], n),
            "limit": rng.choice([1e5, 2.5e5, 5e6], n),
        }
    )
    return table.assign(loss=np.minimum(loss, table["limit"]))[
        loss >= table["deductible"]
    ]


def test_claims_with_limits_and_deductibles_give_the_true_sizes(run):
    claims().to_csv("claims.csv", index=False)
    result = run("claims.csv", **POLICIES, LAYER=(1e6, 5e6), UNIT="EUR")
    assert result.covers("tail index", 1.5)
    assert result.covers("100-year size", 1e4 * (150 / -np.log(0.99)) ** (1 / 1.5))
    price = 150 * 2e6 * (1e6**-0.5 - 5e6**-0.5)
    assert result.covers("loss a year, layer 1,000,000 to 5,000,000", price)

    events = tc.read_events(
        "claims.csv", "loss", time="date", limit="limit", entry="deductible"
    )
    annual = tc.forecast(events).annual
    level = float(f"{annual.return_level(100):.3g}")
    chance = annual.exceedance_probability(claims()["loss"].max(), years=10)
    ending = result.text.split("Saved as")[1]
    assert f"The 100-year level of loss (EUR) is {level:,.0f} (95%" in ending
    assert f"in the next decade is {chance:.0%} (" in ending


def test_negative_claims_in_a_workbook_give_the_same_table(run):
    table = claims().head(300)
    table.to_csv("claims.csv", index=False)
    negative = table.assign(loss=-table["loss"])
    negative.to_excel("claims.xlsx", index=False, startrow=2, startcol=1)
    pd.testing.assert_frame_equal(
        run("claims.xlsx", **POLICIES, SIGN=-1).table,
        run("claims.csv", **POLICIES).table,
    )


def test_portuguese_csv_with_no_dates_gives_the_clean_results(run):
    SIZES.to_csv("clean.csv", index=False)
    marks = str.maketrans(",.", ".,")
    rows = [f"05/01/2020;Évora;{f'{size:,.2f}'.translate(marks)} €" for size in SIZES]
    lines = ["Sinistros de 2020;;", ";;", "Data;Região;Prejuízo", *rows]
    Path("sinistros.csv").write_bytes("\r\n".join(lines).encode("cp1252"))
    clean, result = run("clean.csv"), run("sinistros.csv")
    assert clean.table.loc["values in “Prejuízo”", "estimate"] == 300
    assert clean.table.loc["endpoint", "low"] == SIZES.max()
    assert clean.table.loc["endpoint", "high"] > 900 / 0.03
    assert clean.table[["unit", "years"]].isna().all(axis=None)
    assert clean.text.count("Answers in years need DATE, or else YEARS.") == 1
    assert result.text.replace("sinistros", "clean") == clean.text


def assert_drawn_in_magnitudes(figure, count):
    axes = [axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)]
    sizes = [axis for axis in axes if "mag" in axis.get_label_text()]
    assert len(sizes) == count
    for axis in sizes:
        assert axis.get_label_text().split("\n")[0] == "mag (Mw)"
        marks = [float(tick.get_text()) for tick in axis.get_ticklabels()]
        assert len(marks) > 1
        np.testing.assert_allclose(marks, np.log10(axis.get_ticklocs()))


def test_stepped_completeness_gives_the_b_value(run):
    # 60 events a year from 4.0 on, with b = 1. Rows under the thresholds are patchy.
    rng = np.random.default_rng(1)
    mag = np.round(3.95 - np.log10(rng.random(6000)), 1)
    year = rng.integers(1920, 2020, 6000)
    complete = mag >= np.select([year < 1964, year < 1995], [5.5, 4.8], 4)
    seen = complete | (rng.random(6000) < 0.1)
    pd.DataFrame({"year": year, "mag": mag})[seen].to_csv("quakes.csv", index=False)
    steps = {1920: 5.5, 1964: 4.8, 1995: 4}
    result = run(
        "quakes.csv", COLUMN="mag", DATE="year", UNIT="Mw", LOG_BASE=10, THRESHOLD=steps
    )
    assert f"Left out {np.sum(seen & ~complete)} of" in result.text
    assert result.covers("tail index", 1)
    assert result.covers("100-year size", 3.95 + np.log10(60 / -np.log(0.99)))
    level = result.table.loc["100-year size", "estimate"]
    assert f"The 100-year level of mag (Mw) is {level:.3g} " in result.text
    assert_drawn_in_magnitudes(result.figures[0], 1)


def test_rounded_magnitudes_give_the_b_value_and_the_maximum_magnitude(run):
    # b = 1 from 3.0 on, and a maximum of 5.2.
    shares = np.random.default_rng(0).uniform(10 ** (2.95 - 5.2), 1, 10_000)
    table = pd.DataFrame({"depth": 10.5, "mag": np.round(2.95 - np.log10(shares), 1)})
    table.to_csv("quakes.csv", index=False)
    result = run("quakes.csv", COLUMN="mag", UNIT="Mw", YEARS=30, LOG_BASE=10)
    assert result.covers("tail index", 1)
    low, high = result.table.loc["endpoint", ["low", "high"]]
    assert 5.1 < low < 5.2 < high < 5.4
    assert re.search(r"“mag” looks truncated: it ends at about 5\.\d\d Mw", result.text)
    assert_drawn_in_magnitudes(result.figures[0], 1)
    assert_drawn_in_magnitudes(result.figures[1], 4)


def test_annual_maxima_with_years_when_the_gauge_was_off(run):
    peaks = np.round(np.random.default_rng(0).gumbel(900, 300, 70))
    gaps = [1960, 1961, 1990]
    river = pd.Series(peaks, pd.RangeIndex(1950, 2020, name="year"), name="peak")
    river.drop(gaps).to_csv("river.csv")
    assert "list them in GAPS" in run("river.csv", COLUMN="peak", DATE="year").text
    result = run("river.csv", COLUMN="peak", DATE="year", GAPS=gaps)
    assert "67 events of “peak” in 67 years" in result.text
    assert "GAPS" not in result.text
    assert result.covers("100-year size", 900 - 300 * np.log(-np.log(0.99)))


def test_daily_returns_give_the_tail_of_the_losses(run):
    days = pd.bdate_range("2010-01-01", "2020-06-30", name="date")
    returns = 0.007 * np.random.default_rng(0).standard_t(3, len(days)) - 0.001
    pd.Series(returns, days, name="return").to_csv("returns.csv")
    result = run("returns.csv", DATE="date", SIGN=-1, LAST_YEAR="2020-06-30")
    assert result.table.loc["maximum", "estimate"] == pytest.approx(-returns.min())
    assert "in 10.5 years" in result.text
    assert "100-year level of negated return" in result.text


def test_gains_are_not_mistaken_for_a_wrong_sign(run):
    pd.concat([-SIZES, SIZES, SIZES + 1]).to_csv("returns.csv", index=False)
    text = run("returns.csv", SIGN=-1).text
    assert "600 of the values are negative. With SIGN = -1, those are the" in text


@pytest.mark.parametrize(
    ("sizes", "phrase"),
    [
        ([3, 1, 40, 7], "Small sample"),
        (SIZES[:12], "It has only 12 values"),
        ([0] * 500 + [-5, *SIZES], "Zeros: 500"),
        (SIZES.clip(upper=5000), "looks censored"),
        (301 / np.arange(1, 301), "no clear sign of truncation"),
        ([*SIZES, 99_999_999], "far beyond the next"),
    ],
    ids=["four", "twelve", "zeros", "censored", "untruncated", "code"],
)
def test_awkward_samples_get_an_answer_and_each_doubt_once(run, sizes, phrase):
    np.savetxt("sizes.txt", sizes)
    result = run("sizes.txt", YEARS=12)
    assert result.text.count(phrase) == 1
    assert "100-year size" in result.table.index


def write_troubled_files():
    table = claims().head(60)
    table.to_csv("claims.csv", index=False)
    table.assign(loss=-table["loss"]).to_csv("negative.csv", index=False)
    table = table[["date", "loss"]]
    total = f"Total,{table['loss'].sum()}\n"
    Path("total.csv").write_text(table.to_csv(index=False) + total)
    early = table[table["date"].dt.day <= 12]
    early.to_csv("early.csv", index=False, date_format="%d/%m/%Y")


@pytest.mark.parametrize(
    ("path", "settings", "advice"),
    [
        ("absent.csv", {}, "PATH names no file"),
        ("claims.csv", {}, "Set COLUMN."),
        ("claims.csv", {"COLUMN": "paid"}, "Check COLUMN."),
        ("claims.csv", DATED | {"DATE": "day"}, "Check DATE."),
        ("claims.csv", DATED | {"DATE": "limit"}, "DATE holds"),
        ("claims.csv", DATED | {"LIMIT": 2e4}, "Check LIMIT."),
        ("claims.csv", DATED | {"THRESHOLD": 1e9}, "below THRESHOLD"),
        ("claims.csv", DATED | {"THRESHOLD": {2010: 1e4}}, "raise FIRST_YEAR"),
        ("claims.csv", DATED | {"THRESHOLD": {"2005": 1}}, "THRESHOLD by year must"),
        ("claims.csv", DATED | {"FIRST_YEAR": 2030}, "outside FIRST_YEAR"),
        ("claims.csv", DATED | {"GAPS": 2010}, "GAPS must be"),
        ("claims.csv", DATED | {"YEARS": 20}, "YEARS cannot go with DATE"),
        ("claims.csv", DATED | {"LAYER": (5, 1)}, "LAYER needs"),
        ("claims.csv", DATED | {"K": 500}, "K must be"),
        ("claims.csv", DATED | {"OPTIONS": {"sep": ";"}}, "OPTIONS cannot hold 'sep'"),
        ("negative.csv", DATED, "Set SIGN = -1."),
        ("negative.csv", POLICIES, "Check SIGN"),
        ("total.csv", DATED, "Set OPTIONS = {'skip': [62]}"),
        ("early.csv", DATED, "Set OPTIONS = {'dayfirst': True}"),
    ],
)
def test_a_question_names_its_setting_and_nothing_follows(run, path, settings, advice):
    write_troubled_files()
    result = run(path, **settings)
    assert advice in result.text and len(result.text) < 300
    assert not re.search(r"[a-z]=", result.text)
    assert result.pages == result.figures == [*Path().glob("tail_*")] == []


@pytest.mark.parametrize("path", ["total.csv", "early.csv"])
def test_the_advice_works_as_typed(run, path):
    write_troubled_files()
    typed = {}
    exec(re.search(r"OPTIONS = \{.*?\}", run(path, **DATED).text)[0], typed)
    result = run(path, **DATED, OPTIONS=typed["OPTIONS"])
    assert "100-year size" in result.table.index


def test_settings_apply_to_the_example_too(run):
    result = run(UNIT="people", YEARS=50, LAYER=(1e5, 1e6), THRESHOLD=2000)
    kept = np.sum(tc.datasets.earthquakes()["deaths"] >= 2000)
    assert f"{kept} events of “deaths” in 50 years" in result.text
    layer = result.table.loc["loss a year, layer 100,000 to 1,000,000"]
    assert layer["unit"] == "people"


def test_a_second_file_of_the_same_name_leaves_the_first_table(run):
    for folder, rows in ("a", 10), ("b", 12), ("a", 10):
        Path(folder).mkdir(exist_ok=True)
        SIZES[:rows].to_csv(f"{folder}/losses.csv", index=False)
        assert run(f"{folder}/losses.csv").table["estimate"].iloc[0] == rows
    saved = [pd.read_csv(file)["estimate"][0] for file in Path().glob("*.csv")]
    assert sorted(saved) == [10, 12]


def test_saving_never_replaces_the_input(run):
    SIZES[:12].to_csv("losses.csv", index=False)
    before = Path("losses.csv").read_bytes()
    assert "Set SAVE_AS to another" in run("losses.csv", SAVE_AS="losses.csv").text
    assert Path("losses.csv").read_bytes() == before
    run("losses.csv", SAVE_AS="mine.csv")
    assert pd.read_csv("mine.csv")["estimate"][0] == 12


def in_a_kernel(folder, settings):
    notebook = nbformat.read(CHAPTER, as_version=4)
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    assert "parameters" in tags(first)
    first.source += "\n" + settings
    NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    return [out for cell in notebook.cells for out in cell.get("outputs", [])]


def test_a_question_is_the_only_output_of_the_whole_notebook(tmp_path):
    claims().to_csv(tmp_path / "claims.csv", index=False)
    (output,) = in_a_kernel(tmp_path, "PATH = 'claims.csv'")
    assert output.name == "stdout" and "COLUMN" in output.text


def test_labels_come_out_as_typed(tmp_path):
    SIZES.rename("Loss ($) in $m").to_csv(tmp_path / "losses.csv", index=False)
    svg = (
        "%config InlineBackend.figure_formats = ['svg']\n"
        "import matplotlib.pyplot as plt\nplt.rcParams['svg.fonttype'] = 'none'"
    )
    outputs = in_a_kernel(tmp_path, f"PATH = 'losses.csv'; UNIT = '<b>'\n{svg}")
    assert [out.text for out in outputs if out.get("name") == "stderr"] == []
    table = pd.read_csv(tmp_path / "tail_estimates_losses.csv", index_col="quantity")
    assert table.loc["threshold", "unit"] == "<b>"
    assert table.index[0] == "values in “Loss ($) in $m”"

    shown = [out.data for out in outputs if "data" in out]
    figures = [data["image/svg+xml"] for data in shown if "image/svg+xml" in data]
    assert [f.count(">Loss ($) in $m (&lt;b&gt;)</text>") for f in figures] == [1, 4, 0]
    pages = [data["text/html"] for data in shown if "text/html" in data]
    assert not any(re.search(r"<b>|\$[^<]*\$", page) for page in pages)
    text = html.unescape(re.sub("<[^>]*>", "", pages[0]))
    assert "“Loss ($) in $m”" in text and " <b> " in text
