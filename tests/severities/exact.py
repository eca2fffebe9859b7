"""The families from their definitions, in mpmath, under R's names.

Each has ``pdf``, ``cdf``, ``sf``, the ends of its support and, where there is a closed form,
``partial(u, k)`` = E[X^k; X <= u]; otherwise that is an integral of the density.
"""

import mpmath as mp

INF = mp.inf
DIGITS = 40


class Exact:
    low, high = 0, INF
    centre = 1
    # Moments exist between these orders.
    orders = (-INF, INF)

    def density(self, x):
        return self.pdf(mp.mpf(x)) if self.low < x < self.high else mp.mpf(0)

    def tail(self, x, lower):
        if not self.low < x < self.high:
            return mp.mpf((x >= self.high) == lower)
        return self.cdf(mp.mpf(x)) if lower else self.sf(mp.mpf(x))

    def log_tail(self, x, lower):
        p = self.tail(x, lower)
        return mp.log(p) if p < 0.5 else mp.log1p(-self.tail(x, not lower))

    def expect(self, g, top=INF):
        """Return E[g(X); X <= top], integrating over the logarithm of X - low."""
        if self.low == -INF:
            cuts = [self.centre + self.scale * z for z in (-6, -2, 0, 3, 10, 40, 400)]
            return mp.quad(lambda x: g(x) * self.pdf(x), cuts)

        def integrand(t):
            y = mp.exp(t)
            with mp.extraprec(max(0, int(-1.5 * t))):
                return g(self.low + y) * self.density(self.low + y) * y

        middle, end = mp.log(self.centre), mp.log(min(top, self.high) - self.low)
        cuts = [middle + t for t in (-150, -30, -6, -2, 0, 2, 6, 30, 150, 1000)]
        cuts = [t for t in cuts if t < end] + [end] * (end < INF)
        with mp.workdps(15):
            size = abs(max((integrand(t) for t in cuts[:-1]), key=abs)) or 1
            return size * mp.quad(lambda t: integrand(t) / size, cuts)

    def partial(self, u, k):
        return self.expect(lambda x: x**k, u)

    def moment(self, k):
        return self.partial(self.high, mp.mpf(k)) if self.orders[0] < k < self.orders[1] else INF

    def lev(self, u, k):
        u, k = mp.mpf(u), mp.mpf(k)
        if u >= self.high:
            return self.moment(k)
        if u <= self.low:
            return u**k if u or k >= 0 else INF
        return self.partial(u, k) + u**k * self.sf(u) if k > self.orders[0] else INF


def beta_tail(a, b, x, y):
    """Return I(x; a, b), given y = 1 - x."""
    if x <= 0.5:
        return mp.betainc(a, b, 0, x, regularized=True)
    return 1 - mp.betainc(b, a, 0, y, regularized=True)


class Feller(Exact):
    def __init__(self, low, alpha, gamma, tau, scale):
        self.low, self.a, self.g, self.t, self.centre = map(mp.mpf, (low, alpha, gamma, tau, scale))
        self.orders = (-INF if low else -self.t * self.g, self.a * self.g)
        self.constant = self.g / mp.beta(self.a, self.t)

    def v(self, x):
        return ((x - self.low) / self.centre) ** self.g

    def pdf(self, x):
        v = self.v(x)
        return self.constant * v**self.t / (1 + v) ** (self.a + self.t) / (x - self.low)

    def cdf(self, x):
        return beta_tail(self.t, self.a, 1 / (1 + 1 / self.v(x)), 1 / (1 + self.v(x)))

    def sf(self, x):
        return beta_tail(self.a, self.t, 1 / (1 + self.v(x)), 1 / (1 + 1 / self.v(x)))

    def excess(self, u, k):
        # The nudge steps off the removable poles at whole b.
        a, b = self.t + k / self.g, self.a - k / self.g + mp.mpf("1e-16")
        v = self.v(u)
        part = mp.betainc(a, b, 0, v / (1 + v)) if v < 1 else mp.beta(a, b)
        if 1 <= v < INF:
            part -= mp.betainc(b, a, 0, 1 / (1 + v))
        return self.centre**k * part / mp.beta(self.a, self.t)

    def partial(self, u, k):
        if not self.low:
            return self.excess(u, k)
        if k < 0 or k % 1:
            return super().partial(u, k)
        terms = range(int(k) + 1)
        return sum(mp.binomial(k, j) * self.low ** (k - j) * self.excess(u, j) for j in terms)


class PowerGamma(Exact):
    def __init__(self, a, power, scale):
        self.a, self.p, self.centre = map(mp.mpf, (a, power, scale))
        self.orders = (-self.a * self.p, INF) if power > 0 else (-INF, -self.a * self.p)

    def z(self, x):
        return (x / self.centre) ** self.p

    def pdf(self, x):
        z = self.z(x)
        return abs(self.p) * z**self.a * mp.exp(-z) / x / mp.gamma(self.a) if z < 1e200 else 0

    def piece(self, a, x, lower):
        z = self.z(x)
        if lower != (self.p > 0):
            return mp.gammainc(a, z) / mp.gamma(self.a)
        below = mp.gammainc(a, 0, z) if z < 50 + a else mp.gamma(a) - mp.gammainc(a, z)
        return below / mp.gamma(self.a)

    def cdf(self, x):
        return self.piece(self.a, x, True)

    def sf(self, x):
        return self.piece(self.a, x, False)

    def partial(self, u, k):
        return self.centre**k * self.piece(self.a + k / self.p, u, True)

    def mgf(self, t):
        s = self.centre * t
        if self.p == 1:
            return (1 - s) ** -self.a if s < 1 else INF
        if s >= 0:
            return INF
        return 2 * (-s) ** (self.a / 2) * mp.besselk(self.a, 2 * mp.sqrt(-s)) / mp.gamma(self.a)


class PowerBeta(Exact):
    def __init__(self, a, b, power, scale):
        self.a, self.b, self.p, self.high = map(mp.mpf, (a, b, power, scale))
        self.orders = (-self.a * self.p, INF)

    def pdf(self, x):
        u = (x / self.high) ** self.p
        return self.p * u**self.a * (1 - u) ** (self.b - 1) / x / mp.beta(self.a, self.b)

    def cdf(self, x):
        u = (x / self.high) ** self.p
        return beta_tail(self.a, self.b, u, 1 - u)

    def sf(self, x):
        u = (x / self.high) ** self.p
        return beta_tail(self.b, self.a, 1 - u, u)

    def partial(self, u, k):
        part = mp.betainc(self.a + k / self.p, self.b, 0, (u / self.high) ** self.p)
        return self.high**k * part / mp.beta(self.a, self.b)


class Noncentral(Exact):
    def __init__(self, central, ncp):
        self.central, self.half = central, mp.mpf(ncp) / 2
        self.high, self.orders = central(0).high, central(0).orders

    def mix(self, method, *arguments):
        total, j = 0, 0
        while True:
            weight = mp.exp(-self.half) * self.half**j / mp.factorial(j)
            term = weight * getattr(self.central(j), method)(*arguments)
            total, j = total + term, j + 1
            if not term > 1e-16 * total:
                return total

    def pdf(self, x):
        return self.mix("pdf", x)

    def cdf(self, x):
        return self.mix("cdf", x)

    def sf(self, x):
        return self.mix("sf", x)

    def partial(self, u, k):
        return self.mix("partial", u, k)

    def mgf(self, t):
        return (
            self.central(0).mgf(t) * mp.exp(self.half * (1 / (1 - 2 * t) - 1)) if t < 0.5 else INF
        )


class Normal(Exact):
    low = -INF

    def __init__(self, mean, sd):
        self.centre, self.scale = mp.mpf(mean), mp.mpf(sd)

    def pdf(self, x):
        return mp.npdf(x, self.centre, self.scale)

    def cdf(self, x):
        return mp.ncdf(x, self.centre, self.scale)

    def sf(self, x):
        return mp.ncdf(-x, -self.centre, self.scale)

    def mgf(self, t):
        return mp.exp(t * self.centre + (t * self.scale) ** 2 / 2)


class Exponentiated(Exact):
    def __init__(self, log):
        self.log, self.low = log, mp.exp(log.low)

    def pdf(self, x):
        return self.log.pdf(mp.log(x)) / x

    def cdf(self, x):
        return self.log.cdf(mp.log(x))

    def sf(self, x):
        return self.log.sf(mp.log(x))


class Loggamma(Exponentiated):
    def __init__(self, shapelog, ratelog):
        self.a, self.rate = mp.mpf(shapelog), mp.mpf(ratelog)
        super().__init__(PowerGamma(self.a, 1, 1 / self.rate))
        self.orders = (-INF, self.rate)

    def partial(self, u, k):
        if u == INF:
            return self.log.mgf(k)
        series = mp.hyp1f1(self.a, self.a + 1, (k - self.rate) * mp.log(u))
        return (self.rate * mp.log(u)) ** self.a * series / mp.gamma(self.a + 1)


class Gumbel(Normal):
    def pdf(self, x):
        return self.cdf(x) * mp.exp((self.centre - x) / self.scale) / self.scale

    def cdf(self, x):
        return mp.exp(-mp.exp((self.centre - x) / self.scale))

    def sf(self, x):
        return -mp.expm1(-mp.exp((self.centre - x) / self.scale))

    def mgf(self, t):
        return mp.exp(t * self.centre) * mp.gamma(1 - t * self.scale) if t * self.scale < 1 else INF


class InverseGaussian(Exact):
    def __init__(self, mean, shape):
        self.centre, self.lam = mp.mpf(mean), mp.mpf(shape)

    def pdf(self, x):
        exponent = self.lam * (x / self.centre - 1) ** 2 / (2 * x)
        return mp.sqrt(self.lam / (2 * mp.pi * x**3)) * mp.exp(-exponent) if exponent < 1e200 else 0

    def side(self, x, sign):
        with mp.extradps(80):
            root, ratio = mp.sqrt(self.lam / x), x / self.centre
            far = mp.exp(2 * self.lam / self.centre) * mp.ncdf(-root * (ratio + 1))
            return mp.ncdf(sign * root * (ratio - 1)) + sign * far

    def cdf(self, x):
        return self.side(x, 1)

    def sf(self, x):
        return self.side(x, -1)

    def partial(self, u, k):
        return super().partial(u, k) if self.cdf(min(u, self.centre)) > 1e-300 else 0

    def mgf(self, t):
        square = 1 - 2 * self.centre**2 * t / self.lam
        return mp.exp(self.lam / self.centre * (1 - mp.sqrt(square))) if square >= 0 else INF


class Uniform(Exact):
    def __init__(self, low, high):
        self.low, self.high = mp.mpf(low), mp.mpf(high)

    def pdf(self, x):
        return 1 / (self.high - self.low)

    def cdf(self, x):
        return (x - self.low) / (self.high - self.low)

    def sf(self, x):
        return (self.high - x) / (self.high - self.low)

    def mgf(self, t):
        return (mp.exp(t * self.high) - mp.exp(t * self.low)) / (t * (self.high - self.low))


def noncentral(central, ncp):
    return Noncentral(central, ncp) if ncp else central(0)


FAMILIES = {
    "fpareto": lambda min, shape1, shape2, shape3, scale: Feller(
        min, shape1, shape2, shape3, scale
    ),
    "pareto4": lambda min, shape1, shape2, scale: Feller(min, shape1, shape2, 1, scale),
    "pareto3": lambda min, shape, scale: Feller(min, 1, shape, 1, scale),
    "pareto2": lambda min, shape, scale: Feller(min, shape, 1, 1, scale),
    "pareto1": lambda shape, min: Feller(min, shape, 1, 1, min),
    "trbeta": lambda shape1, shape2, shape3, scale: Feller(0, shape1, shape2, shape3, scale),
    "burr": lambda shape1, shape2, scale: Feller(0, shape1, shape2, 1, scale),
    "llogis": lambda shape, scale: Feller(0, 1, shape, 1, scale),
    "paralogis": lambda shape, scale: Feller(0, shape, shape, 1, scale),
    "genpareto": lambda shape1, shape2, scale: Feller(0, shape1, 1, shape2, scale),
    "pareto": lambda shape, scale: Feller(0, shape, 1, 1, scale),
    "invburr": lambda shape1, shape2, scale: Feller(0, 1, shape2, shape1, scale),
    "invpareto": lambda shape, scale: Feller(0, 1, 1, shape, scale),
    "invparalogis": lambda shape, scale: Feller(0, 1, shape, shape, scale),
    "trgamma": lambda shape1, shape2, scale: PowerGamma(shape1, shape2, scale),
    "gamma": lambda shape, scale: PowerGamma(shape, 1, scale),
    "weibull": lambda shape, scale: PowerGamma(1, shape, scale),
    "exp": lambda rate: PowerGamma(1, 1, 1 / mp.mpf(rate)),
    "chisq": lambda df, ncp: noncentral(lambda j: PowerGamma(mp.mpf(df) / 2 + j, 1, 2), ncp),
    "invtrgamma": lambda shape1, shape2, scale: PowerGamma(shape1, -shape2, scale),
    "invgamma": lambda shape, scale: PowerGamma(shape, -1, scale),
    "invweibull": lambda shape, scale: PowerGamma(1, -shape, scale),
    "invexp": lambda scale: PowerGamma(1, -1, scale),
    "genbeta": lambda shape1, shape2, shape3, scale: PowerBeta(shape1, shape2, shape3, scale),
    "beta": lambda shape1, shape2, ncp=0: noncentral(
        lambda j: PowerBeta(shape1 + j, shape2, 1, 1), ncp
    ),
    "unif": lambda min, max: Uniform(min, max),
    "norm": Normal,
    "lnorm": lambda meanlog, sdlog: Exponentiated(Normal(meanlog, sdlog)),
    "lgamma": Loggamma,
    "gumbel": lambda alpha, scale: Gumbel(alpha, scale),
    "invgauss": InverseGaussian,
}
