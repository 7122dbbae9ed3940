"""The report's figures, in greys, as PNG bytes that do not vary between builds. Templates supply the words."""

import io
import math
import textwrap
import warnings
from typing import Any

from trialspec.dsl import display
from trialspec.dsl.extras import need
from trialspec.runtime.results import Results

from .markup import unescape

_WIDTH = 6.3
_MOST_BARS = 12
_STYLE = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "text.parse_math": False,
    "figure.constrained_layout.use": True,
}


class Figures:
    """Draws each figure when a template asks for it, and keeps it under its file name."""

    def __init__(self, results: Results, stem: str) -> None:
        self.files: dict[str, bytes] = {}
        self._results, self._stem = results, stem
        self._style = need("matplotlib.style", "figures", "drawing figures")
        self._figure = need("matplotlib.figure", "figures", "drawing figures").Figure

    def draw(self, kind: str, **words: Any) -> str:
        painters = {"power": self._power, "design": self._design, "sensitivity": self._sensitivity}
        plain = {
            k: unescape(v) if isinstance(v, str) else [unescape(str(item)) for item in v] for k, v in words.items()
        }
        with self._style.context(["default", _STYLE]), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # A glyph that the font lacks is no reason to interrupt a build.
            figure, image = self._figure(), io.BytesIO()
            figure.set_size_inches(_WIDTH, painters[kind](figure.subplots(), plain))
            figure.savefig(image, format="png", dpi=200, metadata={"Software": None})
        self.files[name := f"{self._stem}-{kind}.png"] = image.getvalue()
        return name

    def _power(self, axes: Any, words: dict[str, Any]) -> float:
        results, row = self._results, self._results.rows[0]
        sizes, powers = zip(*results.curve, strict=True)
        chosen = row.plan.clustering.size if results.curve_key == "size" else row.plan.design.count
        axes.plot(sizes, powers, color="black", linewidth=1.3)
        if row.plan.analysis.power:
            axes.axhline(row.plan.analysis.power, color="0.5", linewidth=0.8, linestyle="--")
        axes.plot([chosen], [row.power], "o", color="black", clip_on=False)
        axes.annotate(
            words["point"], (chosen, row.power), (8, -18), textcoords="offset points", backgroundcolor="white"
        )
        axes.set(xlabel=words["x"], ylabel=words["y"], ylim=(0, 1.01), xlim=(0, None))
        axes.yaxis.set_major_formatter(lambda value, _: display.percent(value))
        axes.xaxis.set_major_formatter(lambda value, _: display.number(value))
        axes.xaxis.get_major_locator().set_params(integer=True)
        return 3.0

    def _design(self, axes: Any, words: dict[str, Any]) -> float:
        rows = [sequence.cells for sequence in self._results.rows[0].plan.design.sequences]
        patch = need("matplotlib.patches", "figures", "drawing figures").Rectangle

        def look(cell: float | None) -> dict[str, Any]:
            fill = {"facecolor": "white", "hatch": "////"} if cell is None else {"facecolor": str(0.95 - 0.65 * cell)}
            return fill | {"edgecolor": "0.55", "linewidth": 0.5}

        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                axes.add_patch(patch((across - 0.5, down - 0.5), 1, 1, **look(cell)))
                if cell not in (None, 0, 1) and len(row) <= 20:
                    axes.text(across, down, display.number(cell or 0, 2), ha="center", va="center")
        for axis, labels in ((axes.xaxis, words["periods"]), (axes.yaxis, words["sequences"])):
            shown = range(0, len(labels), math.ceil(len(labels) / 20))
            axis.set_ticks(shown, [textwrap.fill(labels[index], 28) for index in shown])
        axes.set(xlim=(-0.5, len(rows[0]) - 0.5), ylim=(len(rows) - 0.5, -0.5), xlabel=words["x"], frame_on=False)
        axes.tick_params(length=0)
        present = {cell for row in rows for cell in row}
        keys = [(cell, text) for cell, text in zip((0.0, 1.0, None), words["legend"], strict=True) if cell in present]
        handles = [patch((0, 0), 1, 1, label=text, **look(cell)) for cell, text in keys]
        axes.figure.legend(handles=handles, loc="outside upper center", ncols=3, frameon=False)
        return min(5.5, 0.9 + 0.32 * len(rows))

    def _sensitivity(self, axes: Any, words: dict[str, Any]) -> float:
        base, swings = self._results.rows[0], self._results.swings[:_MOST_BARS]
        for down, swing in enumerate(swings):
            ends = sorted(
                (row.unrounded, text)
                for row, text in zip(swing.results, swing.ends, strict=True)
                if row.unrounded is not None
            )
            reach = [base.unrounded or 0, *(value for value, _ in ends)]
            axes.plot([min(reach), max(reach)], [down, down], color="0.7", linewidth=9, solid_capstyle="butt")
            for value, text in ends:
                side = 1 if (value, text) == ends[-1] and (len(ends) > 1 or value >= reach[0]) else -1
                axes.plot([value], [down], "|", color="black", markersize=9)
                place = {"textcoords": "offset points", "va": "center", "ha": "left" if side > 0 else "right"}
                axes.annotate(text, (value, down), (5 * side, 0), backgroundcolor="white", fontsize=8, **place)
        axes.axvline(base.unrounded, color="black", linewidth=0.8, linestyle="--")
        axes.set_yticks(range(len(swings)), [textwrap.fill(display.capital(swing.words), 30) for swing in swings])
        axes.set(xlabel=words["x"], ylim=(len(swings) - 0.4, -0.6))
        axes.margins(x=0.2)
        unknown = base.plan.unknown
        is_share = unknown is None or unknown.key.kind == "share"
        axes.xaxis.set_major_formatter(
            lambda value, _: (display.percent if is_share else display.number)(round(value, 10))
        )
        return 0.8 + 0.45 * len(swings)
