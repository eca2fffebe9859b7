"""Every d, p, q, m, lev and mgf function against live R. mpmath decides a disagreement."""

import inspect

import mpmath as mp
import numpy as np
import pytest

import pyactuar
from tests.actuar.distributions import cases
from tests.actuar.distributions.cases import TAILS, close, in_r, parameters, split
from tests.severities import exact

pytestmark = pytest.mark.r

INF = np.inf
POINTS = [-INF, -1, 0, 1e-30, 1e-8, 0.01, 0.3, 0.9, 1, 1.5, 4, 25, 300, 1e4, 1e9, 1e30, INF]
LEVELS = [0, 1e-100, 1e-15, 1e-6, 0.01, 0.3, 0.5, 0.9, 1 - 1e-6, 1]
LOG_LEVELS = [-INF, -900, -50, -1, -1e-3, -1e-20, 0]
LOGS = [{"log": False}, {"log": True}]

# Exports of actuar that are not distribution functions, or that other tests cover.
OTHERS = {
    "adjCoef",
    "aggregateDist",
    "cm",
    "coverage",
    "CTE",
    "discretise",
    "discretize",
    "elev",
    "emm",
    "grouped.data",
    "mde",
    "ogive",
    "rcomphierarc",
    "rcompound",
    "rcomppois",
    "rmixture",
    "ruin",
    "sd",
    "severity",
    "simpf",
    "simul",
    "TVaR",
    "unroll",
    "var",
    "VaR",
}


def test_every_export_of_actuar_is_here_and_tested(R):
    exports = set(R('getNamespaceExports("actuar")')) - OTHERS
    assert len(exports) > 200
    assert exports <= set(pyactuar.__all__)
    for name in exports:
        kind, family = split(name)
        assert getattr(pyactuar, name) is getattr(
            pyactuar, kind + cases.ALIASES.get(family, family)
        )


def test_arguments_have_r_names_order_and_defaults(R):
    derived = {"1/rate", "1/shape", "echo"}
    for name in set(pyactuar.actuar.distributions.__all__) - {"discretize", "discretise"}:
        given = inspect.signature(getattr(pyactuar, name)).parameters
        ours = {k.rstrip("_").replace("_", "."): p.default for k, p in given.items() if k != "seed"}
        assert list(ours) == list(R(f"names(formals({name}))")), name
        for default, text in zip(ours.values(), R(f"as.character(formals({name}))"), strict=True):
            if text in derived:
                assert default is None, name
            elif text:
                assert default == R(text)[0], name


def calls(kind, family):
    """Yield the points and the options of each call."""
    points = [x for x in POINTS if family not in ("chisq", "gumbel") or not 300 < x < INF]
    if family == "chisq" and kind == "lev":
        points = [0, 1e-30, 0.3, 4, 25, INF]
    signed = family in ("norm", "gumbel")
    if kind == "d":
        yield from ((points, options) for options in LOGS)
    elif kind == "p":
        yield from ((points, options) for options in TAILS)
    elif kind == "q":
        yield from ((LOG_LEVELS if options["log_p"] else LEVELS, options) for options in TAILS)
    elif kind == "m":
        yield [0, 1, 2, 3] + [-2, -0.3, 0.5] * (not signed), {}
    elif kind == "lev":
        yield points, {"order": 1}
        yield [0, 0.01, 4, points[-2], INF], {"order": 2}
        yield [4, INF], {"order": 0.5}
        yield [4], {"order": -0.3}
    else:
        yield from (([-100, -1, -1e-9, 0, 1e-9, 0.1, 0.4, 1, 60], options) for options in LOGS)


def is_quantile(law, x, level, lower_tail, log_p):
    """Whether the true quantile is within 1e-9 of x."""
    target = mp.mpf(level) if log_p else mp.log(level)
    if target in (0, -mp.inf):
        return x == (law.high if (target == 0) == lower_tail else law.low)
    x = np.clip(x, -1e308, 1e308)
    gap = max(1e-9 * abs(x), 1e-307)
    left = law.log_tail(x - gap, lower_tail)
    right = law.log_tail(x + gap if x < 1e308 else INF, lower_tail)
    return min(left, right) <= target <= max(left, right)


def is_right(law, kind, x, value, options):
    if kind == "q":
        return is_quantile(law, value, x, **options)
    if kind == "p":
        truth = (law.log_tail if options["log_p"] else law.tail)(x, options["lower_tail"])
    elif kind in ("d", "mgf"):
        truth = law.density(x) if kind == "d" else law.mgf(mp.mpf(x)) if x else 1
        truth = mp.log(truth) if options["log"] else truth
    else:
        truth = law.moment(x) if kind == "m" else law.lev(x, options["order"])
    return close(value, float(truth))


@pytest.mark.parametrize(
    "name", cases.functions(["d", "p", "q", "m", "lev", "mgf"], cases.CONTINUOUS)
)
@pytest.mark.slow
def test_continuous_function_equals_r_or_else_mpmath(R, name):
    kind, family = split(name)
    agreed = 0
    for case in range(3):
        given = parameters(name, case)
        for points, options in calls(kind, family):
            ours = getattr(pyactuar, name)(points, **given, **options)
            theirs = in_r(R, name, points, given | options)
            # A log density crosses 0, where only its absolute error means anything.
            same = close(ours, theirs, 1e-14 if kind == "d" and options["log"] else 1e-300)
            agreed += same.sum()
            with mp.workdps(exact.DIGITS):
                law = exact.FAMILIES[family](**given)
                for i in np.flatnonzero(~same):
                    report = (case, points[i], options, ours[i], theirs[i])
                    assert is_right(law, kind, points[i], ours[i], options), report
    assert agreed >= 5


def count_probabilities(family, size=1, prob=0, lambda_=0, p0=0, mean=1, shape=1):
    """Return P(N = 0), P(N = 1), ... from the definition, until the rest is negligible."""
    prob, lam, mean, shape = map(mp.mpf, (prob, lambda_, mean, shape))
    base = family.removeprefix("zt").removeprefix("zm")
    if base == "poisinvgauss":
        a = 1 + shape / (2 * mean**2)
        z = mp.sqrt(2 * a * shape)
        bessel = [mp.besselk(0.5, z)] * 2
        for n in range(1, 1500):
            bessel.append(bessel[-2] + (2 * n - 1) / z * bessel[-1])
        front = mp.sqrt(2 * shape / mp.pi) * mp.exp(shape / mean)
        return [
            front * (z / (2 * a)) ** (n - 0.5) * k / mp.factorial(n) for n, k in enumerate(bessel)
        ]
    term = {
        "pois": lambda n: mp.exp(-lam) * lam**n / mp.factorial(n),
        "binom": lambda n: mp.binomial(size, n) * prob**n * (1 - prob) ** (size - n),
        "logarithmic": lambda n: -(prob**n) / (n * mp.log1p(-prob)) if n else 0,
    }.get(base, lambda n: mp.binomial(size + n - 1, n) * prob**size * (1 - prob) ** n)
    terms = [term(n) for n in range(1500 if base == "logarithmic" else 700)]
    if base == family:
        return terms
    return [mp.mpf(p0)] + [(1 - mp.mpf(p0)) * p / (1 - terms[0]) for p in terms[1:]]


@pytest.mark.parametrize("case", range(3))
@pytest.mark.parametrize("family", cases.COUNTS)
def test_count_functions_equal_r_or_else_mpmath(R, family, case):
    given = parameters("d" + family, case)
    if family == "poisinvgauss":
        given["mean"] = min(given["mean"], 3)
        given["shape"] = max(given["shape"], 2 * given["mean"] ** 2 / 5)
    points = [-INF, -1, 0, 1, 1 + 1e-9, 2, 2.5, 7, 30, 60, 150, INF]
    with mp.workdps(exact.DIGITS):
        mass = count_probabilities(family, **given)
        below = [0, *np.cumsum(mass)]
        above = [*np.cumsum(mass[::-1])[::-1], 0]

        def tail(x, lower_tail, log_p):
            i = int(np.clip(np.floor(x) + 1, 0, len(mass)))
            p, q = (below[i], above[i]) if lower_tail else (above[i], below[i])
            return float(p if not log_p else mp.log(p) if p < 0.5 else mp.log1p(-q))

        def density(x, log):
            p = mass[round(x)] if 0 <= x < INF and abs(x - round(x)) < 1e-7 else 0
            return float(mp.log(p) if log else p)

        for kind, truth, variants in ("d", density, LOGS), ("p", tail, TAILS):
            for options in variants:
                ours = getattr(pyactuar, kind + family)(points, **given, **options)
                same = close(ours, in_r(R, kind + family, points, given | options))
                assert same.any()
                for i in np.flatnonzero(~same):
                    assert close(ours[i], truth(points[i], **options)), (kind, points[i], options)

        # R's search does not end at levels that its cdf cannot reach, so it gets moderate ones.
        for options in TAILS:
            moderate, far = [0, 1e-6, 0.013, 0.31, 0.55, 0.9, 1 - 1e-6, 1], [1e-25]
            with np.errstate(divide="ignore"):
                levels = np.log(moderate + far) if options["log_p"] else np.array(moderate + far)
            ours = getattr(pyactuar, "q" + family)(levels, **given, **options)
            same = np.append(
                ours[:-1] == in_r(R, "q" + family, levels[:-1], given | options), False
            )
            assert same.any()
            sign = 1 if options["lower_tail"] else -1
            for n, level in zip(ours[~same], levels[~same], strict=True):
                before, at = (sign * tail(m, **options) for m in (n - 1, n))
                assert before <= sign * level <= at, (n, level, options)


CHAINS = [
    ([0.5, 0.3], [[-3, 1], [0.5, -2]]),
    ([1, 0, 0], [[-2, 2, 0], [0, -2, 2], [0, 0, -2]]),
    ([0.9, 0.1], [[-50, 0], [0, -0.02]]),
]


@pytest.mark.parametrize(("prob", "rates"), CHAINS)
def test_phase_type_equals_r_and_mpmath(R, prob, rates):
    def theirs(call, x):
        code = f"rates <- matrix(rates, length(prob), byrow = TRUE); {call}"
        return R(code, x=x, prob=prob, rates=rates)

    x = [-1, 0, 0.01, 0.5, 2, 4]
    for name, points in ("d", x), ("p", x), ("m", [1, 2, 3]), ("mgf", [-2, 0, 0.01]):
        ours = getattr(pyactuar, name + "phtype")(points, prob, rates)
        assert close(ours, theirs(f"{name}phtype(x, prob, rates)", points)).all(), name
    assert pyactuar.pphtype([-INF, INF], prob, rates).tolist() == [0, 1]
    assert pyactuar.mgfphtype(60, prob, rates) == INF
    with mp.workdps(60):
        matrix = mp.matrix(rates)
        for point in 1e-9, 0.3, 40, 3000, 1e5:
            states = mp.matrix([prob]) * mp.expm(matrix * point)
            survival = sum(states)
            start = min(mp.fsum(prob), 1) if sum(prob) < 1 else mp.fsum(prob)
            atom = 1 - start if sum(prob) < 1 else 0
            assert close(pyactuar.pphtype(point, prob, rates), float(atom + start - survival))
            logsf = pyactuar.pphtype(point, prob, rates, False, True)
            assert close(logsf, float(mp.log(survival / (atom + start))))
            logpdf = pyactuar.dphtype(point, prob, rates, log=True)
            assert close(logpdf, float(mp.log(-sum(states * matrix))))
