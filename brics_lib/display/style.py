"""One look for every figure. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from typing import Any

COLOURS = {
    "brazil": "#009E73",
    "russia": "#0072B2",
    "india": "#E69F00",
    "china": "#D55E00",
    "south_africa": "#CC79A7",
    "sp500": "#000000",
}
DASHES: dict[str, Any] = dict(
    zip(COLOURS, ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2))], strict=True)
)
INK, GREY, PALE = "#22303C", "#7A8691", "#C9D0D6"

# The months shaded on a date axis. They guide the eye and enter no calculation.
CRISES = {"2008–09 crisis": ("2008-01", "2009-06"), "COVID-19": ("2020-01", "2020-12")}

RC: dict[Any, Any] = {
    "figure.dpi": 110,
    "figure.facecolor": "white",
    "font.size": 10,
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    # Lines that are not markets keep clear of the markets' colours.
    "axes.prop_cycle": (
        f"cycler(color=['{INK}', '#56B4E9', '#882255', '#999933', '{GREY}'])"
        " + cycler(linestyle=['-', '--', '-.', ':', '-'])"
    ),
    "xtick.color": INK,
    "ytick.color": INK,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "lines.linewidth": 1.6,
    "legend.frameon": False,
    "legend.fontsize": 9,
}
