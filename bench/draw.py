"""`python draw.py PICTURE` draws the panels that plot.py sends as JSON."""

import json
import sys

import matplotlib
from matplotlib.figure import Figure


def main() -> None:
    panels = json.load(sys.stdin)
    colours: dict[str, str] = {}
    figure = Figure(figsize=(11, 4), layout="constrained")
    for axes, (title, points) in zip(figure.subplots(1, len(panels), sharey=True), panels.items()):
        for name, curve in points.items():
            name = name.removesuffix(" hafnian")
            colour = colours.setdefault(name, f"C{len(colours)}")
            orders, least, median, greatest, exact = zip(*curve)
            axes.semilogy(orders, median, color=colour, label=name)
            axes.fill_between(orders, least, greatest, color=colour, alpha=0.2, linewidth=0)
            axes.scatter(
                orders, median, color=[colour if yes else "white" for yes in exact], edgecolors=colour, zorder=3
            )
        axes.set(title=title, xlabel="order")
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right", fontsize="small")
    figure.supylabel("seconds on one thread")
    figure.suptitle("Median and range over the seeds. Filled points are exact results, and hollow ones rounded")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "permatch"}):
        figure.savefig(sys.argv[1], metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
