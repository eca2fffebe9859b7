"""Base plots. What is drawn is kept; of how it looks, only colours, lines, symbols and labels."""

from __future__ import annotations

from pyactuar import rbase
from r_compat._port._language import Lines, Node, UntranslatableError
from r_compat._port._rules._actuar import in_terms_of
from r_compat._port._rules._table import Call, Table, words

_STYLE = ("col", "lty", "lwd", "pch", "cex")
_LABELS = {"main": "title", "xlab": "xlabel", "ylab": "ylabel", "xlim": "xlim", "ylim": "ylim"}
# These change only the look, in ways that are not carried over.
_LOOKS = words(
    """sub las bty axes xaxt yaxt xaxs yaxs font border frame.plot ann asp bg inset horiz ncol
    do.points verticals col.01line col.hor col.vert col.points cex.points cex.main cex.lab cex.axis
    cex.names cex.sub font.main col.main lend pt.cex text.col y.intersp x.intersp space pos adj
    density angle seg.len merge xpd offset srt box.lty outer line"""
)
_OWN_PICTURE = (
    "aggregateDist",
    "ecdf",
    "stepfun",
    "ogive",
    "elev",
    "ruin",
    "adjCoef",
    "fitdist",
    "histogram",
)
_PLACES = {"top": "upper", "bottom": "lower"}
_TYPES = {
    "p": "plt.plot({xy}, linestyle='none', {marker}{style})",
    "l": "plt.plot({xy}, {style})",
    "b": "plt.plot({xy}, {marker}{style})",
    "o": "plt.plot({xy}, {marker}{style})",
    "s": "plt.step({xy}, where='post', {style})",
    "S": "plt.step({xy}, where='pre', {style})",
    "h": "plt.vlines({x}, 0, {y}, {style})",
    "n": "plt.plot({xy}, linestyle='none')",
}


def _options(call: Call, *own: str) -> dict[str, Node]:
    options = dict(call.dots)
    if unknown := set(options) - {*_STYLE, *_LABELS, *_LOOKS, "log", "add", *own}:
        raise UntranslatableError(f"{call.node.head} has no rule with {min(unknown) or '...'}")
    return options


def _style(call: Call, *allowed: str) -> str:
    """Return matplotlib's keywords: as they are if the script gives constants."""
    chosen = {k: v for k, v in call.dots if k in (allowed or _STYLE)}
    if not all(value.is_constant for value in chosen.values()):
        return f"**_rb.style({', '.join(f'{k}={call.t.listed(v)}' for k, v in chosen.items())})"
    found = rbase.style(**{name: value.value for name, value in chosen.items()})
    return ", ".join(f"{name}={value!r}" for name, value in found.items())


def _label(call: Call, value: Node) -> str | None:
    """A dollar would start mathematics in matplotlib. R's own mathematics is left out."""
    if value.head in ("expression", "bquote", "substitute", "quote") or call.t.has(
        value, "NULL", "expression", "language"
    ):
        return None
    return repr(value.text.replace("$", r"\$")) if value.text is not None else call.t.listed(value)


def _drawn(call: Call, *lines: str, starts: bool = True, own: tuple[str, ...] = ()) -> Lines:
    options, t = _options(call, *own), call.t
    has_panels = any(n.head == "par" and {"mfrow", "mfcol"} & set(n.names) for n in t.nodes)
    start = ["_rb.new_plot()" if has_panels else "plt.figure()"] * starts
    if "add" in options and options["add"].flag is None:
        start = [f"if not {t(options['add'])}:\n    {line}" for line in start]
    elif "add" in options and options["add"].flag:
        start = []
    labels = [(_LABELS[k], _label(call, v)) for k, v in options.items() if k in _LABELS]
    after = [f"plt.{function}({text})" for function, text in labels if text]
    after += (
        [f"plt.{axis}scale('log')" for axis in (options["log"].text or "")]
        if "log" in options
        else []
    )
    return Lines("\n".join([*start, *lines, *after]))


def _xy(call: Call) -> tuple[str, str]:
    t, x = call.t, call["x"]
    if x.head == "~":
        data = dict(call.dots).get("data") or call.given.get("y")
        sides = [
            f"{t(data)}[{side.name!r}]" if data and side.name else t.values(side)
            for side in x.arguments
        ]
        return sides[1], sides[0]
    if "y" in call:
        return t.values(x), t.values(call["y"])
    if t.has(x, "table"):
        return f"{t(x)}.index", t(x)
    if t.has(x, "matrix", "frame"):
        return f"{t.values(x)}[:, 0]", f"{t.values(x)}[:, 1]"
    if t.has(x, "list"):
        return f"{t(x)}['x']", f"{t(x)}['y']"
    return f"np.arange(1, len({t.plain(x)}) + 1)", t.values(x)


def _plot(call: Call) -> str:
    t, x, starts = call.t, call["x"], call.node.head in ("plot", "matplot")
    options = dict(call.dots)
    if x.head == "density":
        values = t.values(x[0])
        line = (
            f"_rb.curve(_sp.stats.gaussian_kde({values}), "
            f"np.min({values}), np.max({values}), {_style(call)})"
        )
        return _drawn(call, line, starts=starts)
    if t.has(x, "fitdist"):
        return Lines(f"{t(x)}.plot()")
    if t.has(x, *_OWN_PICTURE):
        ends = {
            "from_": call.given.get("y") or options.get("from"),
            "to": options.get("to"),
            "xlim": options.get("xlim"),
        }
        keywords = [f"{k}={t.listed(v)}" for k, v in ends.items() if v] + [
            _style(call, "col", "lty", "lwd")
        ]
        call.dots = [(k, v) for k, v in call.dots if k != "xlim"]
        line = f"_pa.plot({t(x)}, ax=plt.gca(), {', '.join(filter(None, keywords))})"
        return _drawn(call, line, starts=starts, own=("from", "to", "type"))
    if t.has(x, "function"):
        span = [call.given.get("y") or options.get("from"), options.get("to") or options.get("")]
        limits = ", ".join(t(end) if end else str(i) for i, end in enumerate(span))
        line = f"_rb.curve({t.function(x)}, {limits}, {_style(call)})"
        return _drawn(call, line, starts=starts, own=("from", "to", ""))
    default = "l" if call.node.head in ("lines", "matlines") else "h" if t.has(x, "table") else "p"
    form = options["type"].text if "type" in options else default
    if form not in _TYPES:
        raise UntranslatableError(f"{call.node.head} has no rule with such a type")
    if (call.node.head or "").startswith("mat"):
        across, up = (
            (t.values(x), t.values(call["y"]))
            if "y" in call
            else (f"np.arange(1, len({t(x)}) + 1)", t.values(x))
        )
        style = ""
    else:
        across, up = _xy(call)
        has_marks = form in "pbo"
        style = _style(call, "col", "lwd", *["lty"] * (form != "p"), *["pch", "cex"] * has_marks)
    marker = "" if "pch" in options and style else "marker='o', "
    line = _TYPES[form].format(xy=f"{across}, {up}", x=across, y=up, marker=marker, style=style)
    return _drawn(call, line, starts=starts, own=("type", "data"))


def _curve(call: Call) -> str:
    t, options = call.t, dict(call.dots)
    ends = [
        f"{key}={t.scalar(call[name])}"
        for name, key in (("from", "from_"), ("to", "to"), ("n", "n"))
        if name in call
    ]
    if "xlim" in options and "from" not in call:
        ends.insert(0, f"*{t.listed(options['xlim'])}")
    line = f"_rb.curve({', '.join([in_terms_of(t, call['expr'], 'x'), *ends, _style(call)])})"
    return _drawn(call, line, own=("type",))


def _hist(call: Call) -> str:
    t = call.t
    keywords = [
        t.values(call["x"]),
        *(f"{k}={t.listed(v)}" for k, v in call.given.items() if k != "x"),
    ]
    if "plot" in call:
        return f"_pa.hist({', '.join(keywords)})"
    text = f"_pa.hist({', '.join(filter(None, [*keywords, 'ax=plt.gca()', _style(call, 'col')]))})"
    is_used = any(call.node in node.arguments and node.head in ("<-", "=", "$") for node in t.nodes)
    return text.replace("ax=plt.gca()", "ax=_rb.new_plot()") if is_used else _drawn(call, text)


def _barplot(call: Call) -> str:
    t, height, options = call.t, call["height"], dict(call.dots)
    if t.has(height, "matrix"):
        stacked = "beside" not in options or not options["beside"].flag
        line = f"pd.DataFrame({t(height)}).T.plot.bar(stacked={stacked}, ax=plt.gca())"
    else:
        names = options.get("names.arg") or options.get("names")
        labels = (
            t.values(names)
            if names
            else f"{t(height)}.index"
            if t.has(height, "labelled")
            else "None"
        )
        line = (
            f"plt.bar(np.arange(len({t.plain(height)})), {t.values(height)}, "
            f"tick_label={labels}, {_style(call, 'col')})"
        )
    return _drawn(call, line, own=("beside", "names.arg", "names", "legend.text", "legend"))


def _abline(call: Call) -> str:
    t, style, lines = call.t, _style(call), []
    for name in set("hv") & set(call.given):
        draw = f"plt.ax{name}line({{}}, {style})"
        at = t.spare("at")
        lines.append(
            draw.replace("{}", t(call[name]), 1)
            if t.has(call[name], "scalar")
            else f"for {at} in {t.listed(call[name])}:\n    {draw.replace('{}', at, 1)}"
        )
    if "a" in call:
        a, b = (
            (t(call["a"]), t(call["b"]))
            if "b" in call
            else (f"{t.values(call['a'])}[0]", f"{t.values(call['a'])}[1]")
        )
        lines.append(f"plt.axline((0, {a}), slope={b}, {style})")
    return _drawn(call, *sorted(lines), starts=False)


def _legend(call: Call) -> str:
    t, place = call.t, call["x"].text
    labels = call["legend"] if "legend" in call else call["y"]
    keywords = [_label(call, labels) or "[]"]
    if place:
        row = next((_PLACES[word] for word in _PLACES if place.startswith(word)), "center")
        column = next((word for word in ("left", "right") if place.endswith(word)), "center")
        keywords.append(f"loc={' '.join(dict.fromkeys((row, column)))!r}")
    options = _options(call, "fill", "title")
    keywords += [
        f"{k}={t.listed(v)}" for k, v in options.items() if k in (*_STYLE[:4], "fill", "title")
    ]
    return Lines(f"_rb.legend({', '.join(keywords)})")


def _par(call: Call) -> str:
    options = dict(call.dots)
    if grid := options.get("mfrow") or options.get("mfcol"):
        sizes = ", ".join(map(call.t, grid.arguments)) if grid.head == "c" else f"*{call.t(grid)}"
        return Lines(f"_rb.panels({sizes})")
    restores = "" in options and any(n.head == "par" and "mfrow" in n.names for n in call.t.nodes)
    return Lines("_rb.panels()" if restores else "")


def _axis(call: Call) -> str:
    ticks = ", ".join(
        call.t.listed(call[name])
        for name in ("at", "labels")
        if name in call and call[name].flag is None
    )
    return Lines(f"plt.{'x' if call['side'].number in (1, 3) else 'y'}ticks({ticks})")


def _simple(template: str, *own: str, starts: bool = False) -> object:
    return lambda call: _drawn(call, call.fill(template), starts=starts, own=own)


TABLE: Table = {
    "plot lines points matplot matlines(x, y, ...)": _plot,
    "curve(expr, from, to, n, ...)": _curve,
    "hist(x, breaks, freq, probability, include.lowest, right, nclass, plot=TRUE, ...)": _hist,
    "barplot(height, ...)": _barplot,
    "abline(a, b, h, v, ...)": _abline,
    "legend(x, y, legend, ...)": _legend,
    "par(...)": _par,
    "title(main, ...)": lambda call: _drawn(
        Call(call.t, call.node, {}, [*call.given.items(), *call.dots], {}), starts=False
    ),
    "boxplot(x, ...)": {
        "x:double,integer": _simple("plt.boxplot({x:v})", "horizontal", starts=True)
    },
    "pie(x, ...)": _simple("pd.Series({x}).plot.pie()", starts=True),
    "qqnorm(y, ...)": _simple("_sp.stats.probplot({y:v}, fit=False, plot=plt)", starts=True),
    "qqline(y, ...)": _simple(
        "plt.axline(*zip(_pa.qnorm([0.25, 0.75]), np.quantile({y:v}, [0.25, 0.75])))"
    ),
    "qqplot(x, y, ...)": _simple(
        (
            "plt.plot(*[np.quantile(v, np.linspace(0, 1, min(len({x:p}), "
            "len({y:p})))) for v in ({x:p}, {y:p})], 'o')"
        ),
        starts=True,
    ),
    "segments(x0, y0, x1, y1, ...)": _simple(
        "plt.plot(*np.reshape(np.broadcast_arrays({x0:p}, {x1:p}, {y0:p}, {y1:p}), (2, 2, -1)))"
    ),
    "polygon(x, y, ...)": _simple("plt.fill({x:v}, {y:v})"),
    "text(x, y, labels, ...)": _simple(
        "for place in np.broadcast({x:v}, {y:v}, {labels:v}):\n    plt.text(*place)"
    ),
    "rug(x, ...)": _simple("plt.plot({x:v}, np.zeros(len({x:p})), '|')"),
    "box(...)": lambda call: Lines("plt.box(True)"),
    "axis(side, at, labels, ...)": _axis,
    "mtext(text, ...)": lambda call: Lines(
        f"plt.suptitle({_label(call, call['text']) or repr('')})"
    ),
    "dev.new x11 X11 windows quartz graphics.off(...)": lambda call: Lines(""),
    "rgb(red, green, blue, alpha=1)": (
        "_mpl.to_hex(({red}, {green}, {blue}, {alpha}), keep_alpha=True)"
    ),
    "gray grey(level)": "_rb.as_character({level:v})",
    "adjustcolor(col, alpha.f)": "_mpl.to_hex(_mpl.to_rgba({col}, {alpha_f}), keep_alpha=True)",
    "rainbow(n)": (
        "np.array(list(map(_mpl.to_hex, plt.cm.hsv(np.arange({n}) / {n}))), dtype=object)"
    ),
    "grid(...)": lambda call: Lines("plt.grid()"),
    "png pdf jpeg svg(file, ..., filename)": lambda call: Lines(
        call.fill("figure_file = {file}" if "file" in call else "figure_file = {filename}")
    ),
    "dev.off()": {
        "": lambda call: Lines(
            "plt.savefig(figure_file)"
            if any(n.head in ("png", "pdf", "jpeg", "svg") for n in call.t.nodes)
            else ""
        )
    },
    **{
        f"{name}(ft, legendtext)": {
            "legendtext": f"!_pa.{name}({{ft}}, list({{legendtext:p}}))",
            "": f"!_pa.{name}({{ft}})",
        }
        for name in ("denscomp", "cdfcomp", "qqcomp", "ppcomp")
    },
}
