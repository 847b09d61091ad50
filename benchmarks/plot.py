"""Revenue against time, one panel an auction."""

from itertools import accumulate
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.peers import Run

_COLUMNS = 4


def plot(curves: dict[str, dict[str, tuple[float, Run]]], seconds: float, path: Path) -> None:
    """`curves` has, for each auction and solver, the objective that counts as 100% and the run."""
    rows = -(-len(curves) // _COLUMNS)
    figure = Figure(figsize=(3.2 * _COLUMNS, 2.1 * rows + 0.9), layout="constrained")
    panels = figure.subplots(rows, _COLUMNS, sharey=True, squeeze=False).ravel()
    for panel, (name, runs) in zip(panels, curves.items(), strict=False):
        for index, (solver, (reference, run)) in enumerate(runs.items()):
            times = [max(time, seconds / 1000) for time, _ in run.trace]
            values = list(accumulate((100 * objective / reference for _, objective in run.trace), max))
            style = {"color": f"C{index}", "zorder": 10 - index}
            times, values = [*times, seconds], [*values, max(values, default=0)]
            panel.step(times, values, where="post", label=solver, linewidth=1.2 if index else 2.2, **style)
            if run.proof_seconds is not None:
                panel.plot(max(run.proof_seconds, seconds / 1000), values[-1], "o", markersize=5, **style)
        panel.set(title=name, xscale="log", xlim=(seconds / 1200, seconds * 1.2), ylim=(70, 110))
        panel.grid(alpha=0.25)
    for panel in panels[len(curves) :]:
        panel.remove()
    figure.supxlabel("seconds (a dot marks a proof)")
    figure.supylabel("% of the best peer's final objective")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=7, frameon=False)
    figure.savefig(path, dpi=90)
