"""Mathematics and statistics."""

from __future__ import annotations

from functools import reduce

from r_compat._port._language import SCALAR
from r_compat._port._rules._table import Call, Table

_REAL = {
    **{name: f"np.{name}" for name in ("exp", "expm1", "log1p", "log2", "log10", "sqrt")},
    **{name: f"np.{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"a{name}": f"np.arc{name}" for name in ("sin", "cos", "tan")},
    "gamma": "_sp.special.gamma",
    "lgamma": "_sp.special.gammaln",
    "digamma": "_sp.special.digamma",
}
_OTHER = {
    **{name: f"np.{name}" for name in ("abs", "sign", "floor", "trunc")},
    **{"ceiling": "np.ceil", "Re": "np.real", "Im": "np.imag", "Mod": "np.abs", "Conj": "np.conj"},
    **{"is.finite": "np.isfinite", "is.infinite": "np.isinf", "is.nan": "np.isnan"},
}
FLOATING = {*_REAL, "factorial", "lfactorial", "trigamma"}
ELEMENTWISE = {*FLOATING, *_OTHER}


def _reduction(function: str, skipping: str) -> object:
    def rule(call: Call) -> str:
        t, parts = call.t, [value for _, value in call.dots]
        chosen = skipping if "na_rm" in call else function
        if "na_rm" in call and not call["na_rm"].flag:
            call.only("...")
        if [part.name for part in parts] == ["..."]:
            return f"{chosen}(_rb.combine(*args))"
        if len(parts) == 1:
            is_empty = 0 in t.facts.kind(parts[0]).lengths and function in ("np.min", "np.max")
            start = f", initial={'-' * (function == 'np.max')}np.inf" if is_empty else ""
            if t.has(parts[0], "character"):
                return f"{function[3:]}({t.values(parts[0])})"
            values = f"{t.values(parts[0])} * 1.0" if is_empty else t.values(parts[0])
            return f"{chosen}({values}{start}{', dtype=float' * (function == 'np.prod')})"
        are_numbers = all(t.has(part, SCALAR) and not t.has(part, "na") for part in parts)
        if are_numbers and chosen in ("np.min", "np.max"):
            return f"{function[3:]}({', '.join(map(t, parts))})"
        return f"{chosen}(_rb.combine({', '.join(map(t.values, parts))}))"

    return rule


def _parallel(call: Call) -> str:
    which = (call.node.head or "")[1:]
    function = f"np.f{which}" if "na_rm" in call else f"np.{which}imum"
    first, *others = (value for _, value in call.dots)
    return reduce(lambda a, b: f"{function}({a}, {b})", map(call.t.values, others), call.t(first))


def _passed_on(call: Call) -> str:
    if [value.name for _, value in call.dots] != ["..."]:
        call.only("x")
    return call.fill("_pa.mean({x:v}, *args, **kwargs)")


TABLE: Table = {
    **{f"{name}(x)": f"{function}({{x}})" for name, function in (_REAL | _OTHER).items()},
    "log(x, base)": {
        "base=10": "np.log10({x})",
        "base=2": "np.log2({x})",
        "base": "np.log({x}) / np.log({base})",
        "": "np.log({x})",
    },
    "round(x, digits=0)": {"digits": "np.round({x}, {digits:i})", "": "np.round({x})"},
    "signif(x, digits=6)": "_rb.signif({x}, {digits:i})",
    "factorial(x)": "_sp.special.gamma({x} + 1)",
    "lfactorial(x)": "_sp.special.gammaln({x} + 1)",
    "trigamma(x)": "_sp.special.polygamma(1, {x})[()]",
    "choose(n, k)": "_sp.special.binom({n}, {k})",
    "lchoose(n, k)": "-np.log({n} + 1) - _sp.special.betaln({n} - {k} + 1, {k} + 1)",
    "beta(a, b)": "_sp.special.beta({a}, {b})",
    "lbeta(a, b)": "_sp.special.betaln({a}, {b})",
    "besselK(x, nu)": "_sp.special.kv({nu}, {x})",
    "besselI(x, nu)": "_sp.special.iv({nu}, {x})",
    "atan2(y, x)": "np.arctan2({y}, {x})",
    "complex(length.out, real=0, imaginary=0)": "{real} + 1j * {imaginary}",
    "xor(x, y)": "np.logical_xor({x}, {y})",
    "sum(..., na.rm=FALSE)": _reduction("np.sum", "np.nansum"),
    "prod(..., na.rm=FALSE)": _reduction("np.prod", "np.nanprod"),
    "min(..., na.rm=FALSE)": _reduction("np.min", "np.nanmin"),
    "max(..., na.rm=FALSE)": _reduction("np.max", "np.nanmax"),
    "any(..., na.rm=FALSE)": _reduction("np.any", "np.any"),
    "all(..., na.rm=FALSE)": _reduction("np.all", "np.all"),
    "pmin pmax(..., na.rm=FALSE)": _parallel,
    "range(..., na.rm=FALSE)": {
        "na_rm=TRUE": "np.nanquantile(_rb.combine({...:v}), [0, 1])",
        "": "np.quantile(_rb.combine({...:v}), [0, 1])",
    },
    "cumsum(x)": {"x:labelled": "{x}.cumsum(skipna=False)", "": "np.cumsum({x:r})"},
    "cumprod(x)": "np.cumprod({x:r}, dtype=float) ~~x",
    "cummax(x)": "np.maximum.accumulate({x:r}) ~~x",
    "cummin(x)": "np.minimum.accumulate({x:r}) ~~x",
    "diff(x, lag=1, differences=1)": {
        "x:labelled": "{x}.diff({lag:i}).iloc[{lag:i}:]",
        "x:matrix": "np.diff({x}, {differences:i}, axis=0)",
        "lag": "_pa.diff({x:v}, {lag}, {differences})",
        "differences": "np.diff({x:p}, {differences:i})",
        "x:logical": "np.diff(1 * {x:p})",
        "": "np.diff({x:p})",
    },
    "mean(x, trim=0, na.rm=FALSE)": {
        "na_rm=TRUE": "np.nanmean({x:v})",
        "trim": "_sp.stats.trim_mean({x:r}, {trim})",
        "": "np.mean({x:v})",
    },
    "median(x, na.rm=FALSE)": {"na_rm=TRUE": "np.nanmedian({x:v})", "": "np.median({x:v})"},
    "weighted.mean(x, w)": "np.average({x:v}, weights={w:v})",
    "mean(x, ...)": {"...": _passed_on},
    # actuar's var ignores y, and the referee can say so only of pyactuar's own.
    "var(x, y)": "_pa.var({x:v}, {y:v})",
    "var cov(x, y=NULL, na.rm=FALSE)": {
        "y": "np.cov({x:v}, {y:v})[0, 1]",
        "x:frame,labelled x:matrix,frame": "{x}.cov()",
        "x:matrix": "np.cov({x}, rowvar=False)",
        "na_rm=TRUE": "np.nanvar({x:v}, ddof=1)",
        "": "np.var({x:v}, ddof=1)",
    },
    "sd(x, na.rm=FALSE)": {"na_rm=TRUE": "np.nanstd({x:v}, ddof=1)", "": "np.std({x:v}, ddof=1)"},
    "cor(x, y=NULL, use, method='pearson')": {
        "y method='spearman'": "_sp.stats.spearmanr({x:v}, {y:v}).statistic",
        "y method='kendall'": "_sp.stats.kendalltau({x:v}, {y:v}).statistic",
        "y": "np.corrcoef({x:v}, {y:v})[0, 1]",
        "x:labelled": "{x}.corr({method})",
        "": "np.corrcoef({x}, rowvar=False)",
    },
    "ppoints(n)": {
        "n:scalar": "(np.arange({n}) + (0.5 if {n} > 10 else 0.625)) / ({n} + 0.25 * ({n} <= 10))",
        "": (
            "(np.arange(len({n})) + (0.5 if len({n}) > 10 else "
            "0.625)) / (len({n}) + 0.25 * (len({n}) <= 10))"
        ),
    },
    "scale(x)": "_sp.stats.zscore(np.c_[{x:v}], ddof=1) ~~x",
    "dmultinom(x, size, prob)": (
        "_sp.stats.multinomial.pmf({x:v}, np.sum({x:v}), {prob:v} / np.sum({prob:v}))"
    ),
    "IQR(x)": "_sp.stats.iqr({x:v})",
    "mad(x)": "1.4826 * _sp.stats.median_abs_deviation({x:v})",
    "fft(z, inverse=FALSE)": {
        "z:matrix inverse=TRUE": "np.fft.ifft2({z:v}, norm='forward')",
        "z:matrix": "np.fft.fft2({z:v})",
        "inverse=TRUE": "np.fft.ifft({z:p}, norm='forward')",
        "": "np.fft.fft({z:p})",
    },
    "convolve(x, y, conj=TRUE, type)": {
        f"type='{start}'": "np.convolve({x:p}, {y:p}[::-1])" for start in ("open", "o")
    },
    "approx(x, y, xout, rule=1)": {
        "rule=2": "dict(x={xout:v}, y=np.interp({xout:v}, *np.array(sorted(zip({x:p}, {y:p}))).T))",
        "": (
            "dict(x={xout:v}, y=_sp.interpolate.interp1d({x:v}, "
            "{y:v}, bounds_error=False)({xout:v})[()])"
        ),
    },
    "approxfun(x, y)": "_sp.interpolate.interp1d({x:v}, {y:v}, bounds_error=False)",
    "all.equal(target, current, tolerance=1.5e-8)": {
        "target:double,integer :logical": (
            "np.mean(np.abs({target:v} - {current:v})) <= {tolerance} * np.mean(np.abs({target:v}))"
        ),
    },
}
