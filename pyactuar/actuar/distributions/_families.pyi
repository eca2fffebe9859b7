# Built from _families.py by scripts/stub.py: edit that, not this file.
# fmt: off
# ruff: noqa
# mypy: disable-error-code="overload-overlap"
from typing import overload
import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyactuar._core import Array, Seed
__all__ = ['dbeta', 'dbinom', 'dburr', 'dchisq', 'dexp', 'dfpareto', 'dgamma', 'dgenbeta', 'dgenpareto', 'dgeom', 'dgumbel', 'dinvburr', 'dinvexp', 'dinvgamma', 'dinvgauss', 'dinvparalogis', 'dinvpareto', 'dinvtrgamma', 'dinvweibull', 'dlgamma', 'dlgompertz', 'dllogis', 'dlnorm', 'dlogarithmic', 'dnbinom', 'dnorm', 'dparalogis', 'dpareto', 'dpareto1', 'dpareto2', 'dpareto3', 'dpareto4', 'dpearson6', 'dphtype', 'dpig', 'dpois', 'dpoisinvgauss', 'dtrbeta', 'dtrgamma', 'dunif', 'dweibull', 'dzmbinom', 'dzmgeom', 'dzmlogarithmic', 'dzmnbinom', 'dzmpois', 'dztbinom', 'dztgeom', 'dztnbinom', 'dztpois', 'levbeta', 'levburr', 'levchisq', 'levexp', 'levfpareto', 'levgamma', 'levgenbeta', 'levgenpareto', 'levinvburr', 'levinvexp', 'levinvgamma', 'levinvgauss', 'levinvparalogis', 'levinvpareto', 'levinvtrgamma', 'levinvweibull', 'levlgamma', 'levlgompertz', 'levllogis', 'levlnorm', 'levparalogis', 'levpareto', 'levpareto1', 'levpareto2', 'levpareto3', 'levpareto4', 'levpearson6', 'levtrbeta', 'levtrgamma', 'levunif', 'levweibull', 'mbeta', 'mburr', 'mchisq', 'mexp', 'mfpareto', 'mgamma', 'mgenbeta', 'mgenpareto', 'mgfchisq', 'mgfexp', 'mgfgamma', 'mgfgumbel', 'mgfinvgamma', 'mgfinvgauss', 'mgfnorm', 'mgfphtype', 'mgfunif', 'mgumbel', 'minvburr', 'minvexp', 'minvgamma', 'minvgauss', 'minvparalogis', 'minvpareto', 'minvtrgamma', 'minvweibull', 'mlgamma', 'mlgompertz', 'mllogis', 'mlnorm', 'mnorm', 'mparalogis', 'mpareto', 'mpareto1', 'mpareto2', 'mpareto3', 'mpareto4', 'mpearson6', 'mphtype', 'mtrbeta', 'mtrgamma', 'munif', 'mweibull', 'pbeta', 'pbinom', 'pburr', 'pchisq', 'pexp', 'pfpareto', 'pgamma', 'pgenbeta', 'pgenpareto', 'pgeom', 'pgumbel', 'pinvburr', 'pinvexp', 'pinvgamma', 'pinvgauss', 'pinvparalogis', 'pinvpareto', 'pinvtrgamma', 'pinvweibull', 'plgamma', 'plgompertz', 'pllogis', 'plnorm', 'plogarithmic', 'pnbinom', 'pnorm', 'pparalogis', 'ppareto', 'ppareto1', 'ppareto2', 'ppareto3', 'ppareto4', 'ppearson6', 'pphtype', 'ppig', 'ppois', 'ppoisinvgauss', 'ptrbeta', 'ptrgamma', 'punif', 'pweibull', 'pzmbinom', 'pzmgeom', 'pzmlogarithmic', 'pzmnbinom', 'pzmpois', 'pztbinom', 'pztgeom', 'pztnbinom', 'pztpois', 'qbeta', 'qbinom', 'qburr', 'qchisq', 'qexp', 'qfpareto', 'qgamma', 'qgenbeta', 'qgenpareto', 'qgeom', 'qgumbel', 'qinvburr', 'qinvexp', 'qinvgamma', 'qinvgauss', 'qinvparalogis', 'qinvpareto', 'qinvtrgamma', 'qinvweibull', 'qlgamma', 'qlgompertz', 'qllogis', 'qlnorm', 'qlogarithmic', 'qnbinom', 'qnorm', 'qparalogis', 'qpareto', 'qpareto1', 'qpareto2', 'qpareto3', 'qpareto4', 'qpearson6', 'qpig', 'qpois', 'qpoisinvgauss', 'qtrbeta', 'qtrgamma', 'qunif', 'qweibull', 'qzmbinom', 'qzmgeom', 'qzmlogarithmic', 'qzmnbinom', 'qzmpois', 'qztbinom', 'qztgeom', 'qztnbinom', 'qztpois', 'rbeta', 'rbinom', 'rburr', 'rchisq', 'rexp', 'rfpareto', 'rgamma', 'rgenbeta', 'rgenpareto', 'rgeom', 'rgumbel', 'rinvburr', 'rinvexp', 'rinvgamma', 'rinvgauss', 'rinvparalogis', 'rinvpareto', 'rinvtrgamma', 'rinvweibull', 'rlgamma', 'rlgompertz', 'rllogis', 'rlnorm', 'rlogarithmic', 'rnbinom', 'rnorm', 'rparalogis', 'rpareto', 'rpareto1', 'rpareto2', 'rpareto3', 'rpareto4', 'rpearson6', 'rphtype', 'rpig', 'rpois', 'rpoisinvgauss', 'rtrbeta', 'rtrgamma', 'runif', 'rweibull', 'rzmbinom', 'rzmgeom', 'rzmlogarithmic', 'rzmnbinom', 'rzmpois', 'rztbinom', 'rztgeom', 'rztnbinom', 'rztpois']
@overload
def dbeta(x: float, shape1: float, shape2: float, ncp: float = 0, log: bool = False) -> float: """Return the beta density; see `severities.Beta`."""
@overload
def dbeta(x: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, ncp: ArrayLike = 0, log: bool = False) -> Array: """Return the beta density; see `severities.Beta`."""
@overload
def dbinom(x: float, size: float, prob: float, log: bool = False) -> float: """Return the binomial probabilities."""
@overload
def dbinom(x: ArrayLike, size: ArrayLike, prob: ArrayLike, log: bool = False) -> Array: """Return the binomial probabilities."""
@overload
def dburr(x: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the Burr density; see `severities.Burr`."""
@overload
def dburr(x: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the Burr density; see `severities.Burr`."""
@overload
def dchisq(x: float, df: float, ncp: float = 0, log: bool = False) -> float: """Return the chi-squared density; see `severities.ChiSquared`."""
@overload
def dchisq(x: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0, log: bool = False) -> Array: """Return the chi-squared density; see `severities.ChiSquared`."""
@overload
def dexp(x: float, rate: float = 1, log: bool = False) -> float: """Return the exponential density; see `severities.Exponential`."""
@overload
def dexp(x: ArrayLike, rate: ArrayLike = 1, log: bool = False) -> Array: """Return the exponential density; see `severities.Exponential`."""
@overload
def dfpareto(x: float, min: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the Feller-Pareto density; see `severities.FellerPareto`."""
@overload
def dfpareto(x: ArrayLike, min: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the Feller-Pareto density; see `severities.FellerPareto`."""
@overload
def dgamma(x: float, shape: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the gamma density; see `severities.Gamma`."""
@overload
def dgamma(x: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the gamma density; see `severities.Gamma`."""
@overload
def dgenbeta(x: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the generalized beta density; see `severities.GeneralizedBeta`."""
@overload
def dgenbeta(x: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the generalized beta density; see `severities.GeneralizedBeta`."""
@overload
def dgenpareto(x: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the generalized Pareto density; see `severities.GeneralizedPareto`."""
@overload
def dgenpareto(x: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the generalized Pareto density; see `severities.GeneralizedPareto`."""
@overload
def dgeom(x: float, prob: float, log: bool = False) -> float: """Return the geometric probabilities."""
@overload
def dgeom(x: ArrayLike, prob: ArrayLike, log: bool = False) -> Array: """Return the geometric probabilities."""
@overload
def dgumbel(x: float, alpha: float, scale: float, log: bool = False) -> float: """Return the Gumbel density; see `severities.Gumbel`."""
@overload
def dgumbel(x: ArrayLike, alpha: ArrayLike, scale: ArrayLike, log: bool = False) -> Array: """Return the Gumbel density; see `severities.Gumbel`."""
@overload
def dinvburr(x: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the inverse Burr density; see `severities.InverseBurr`."""
@overload
def dinvburr(x: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the inverse Burr density; see `severities.InverseBurr`."""
@overload
def dinvexp(x: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the inverse exponential density; see `severities.InverseExponential`."""
@overload
def dinvexp(x: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the inverse exponential density; see `severities.InverseExponential`."""
@overload
def dinvgamma(x: float, shape: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the inverse gamma density; see `severities.InverseGamma`."""
@overload
def dinvgamma(x: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the inverse gamma density; see `severities.InverseGamma`."""
@overload
def dinvgauss(x: float, mean: float, shape: float = 1.0, dispersion: float | None = None, log: bool = False) -> float: """Return the inverse Gaussian density; see `severities.InverseGaussian`."""
@overload
def dinvgauss(x: ArrayLike, mean: ArrayLike, shape: ArrayLike = 1.0, dispersion: ArrayLike | None = None, log: bool = False) -> Array: """Return the inverse Gaussian density; see `severities.InverseGaussian`."""
@overload
def dinvparalogis(x: float, shape: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the inverse paralogistic density; see `severities.InverseParalogistic`."""
@overload
def dinvparalogis(x: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the inverse paralogistic density; see `severities.InverseParalogistic`."""
@overload
def dinvpareto(x: float, shape: float, scale: float, log: bool = False) -> float: """Return the inverse Pareto density; see `severities.InversePareto`."""
@overload
def dinvpareto(x: ArrayLike, shape: ArrayLike, scale: ArrayLike, log: bool = False) -> Array: """Return the inverse Pareto density; see `severities.InversePareto`."""
@overload
def dinvtrgamma(x: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the inverse transformed gamma density; see `severities.InverseTransformedGamma`."""
@overload
def dinvtrgamma(x: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the inverse transformed gamma density; see `severities.InverseTransformedGamma`."""
@overload
def dinvweibull(x: float, shape: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the inverse Weibull density; see `severities.InverseWeibull`."""
@overload
def dinvweibull(x: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the inverse Weibull density; see `severities.InverseWeibull`."""
@overload
def dlgamma(x: float, shapelog: float, ratelog: float, log: bool = False) -> float: """Return the loggamma density; see `severities.Loggamma`."""
@overload
def dlgamma(x: ArrayLike, shapelog: ArrayLike, ratelog: ArrayLike, log: bool = False) -> Array: """Return the loggamma density; see `severities.Loggamma`."""
@overload
def dllogis(x: float, shape: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the loglogistic density; see `severities.Loglogistic`."""
@overload
def dllogis(x: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the loglogistic density; see `severities.Loglogistic`."""
@overload
def dlnorm(x: float, meanlog: float = 0, sdlog: float = 1, log: bool = False) -> float: """Return the lognormal density; see `severities.Lognormal`."""
@overload
def dlnorm(x: ArrayLike, meanlog: ArrayLike = 0, sdlog: ArrayLike = 1, log: bool = False) -> Array: """Return the lognormal density; see `severities.Lognormal`."""
@overload
def dlogarithmic(x: float, prob: float, log: bool = False) -> float: """Return the logarithmic probabilities."""
@overload
def dlogarithmic(x: ArrayLike, prob: ArrayLike, log: bool = False) -> Array: """Return the logarithmic probabilities."""
@overload
def dnbinom(x: float, size: float, prob: float | None = None, mu: float | None = None, log: bool = False) -> float: """Return the negative binomial probabilities."""
@overload
def dnbinom(x: ArrayLike, size: ArrayLike, prob: ArrayLike | None = None, mu: ArrayLike | None = None, log: bool = False) -> Array: """Return the negative binomial probabilities."""
@overload
def dnorm(x: float, mean: float = 0, sd: float = 1, log: bool = False) -> float: """Return the normal density; see `severities.Normal`."""
@overload
def dnorm(x: ArrayLike, mean: ArrayLike = 0, sd: ArrayLike = 1, log: bool = False) -> Array: """Return the normal density; see `severities.Normal`."""
@overload
def dparalogis(x: float, shape: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the paralogistic density; see `severities.Paralogistic`."""
@overload
def dparalogis(x: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the paralogistic density; see `severities.Paralogistic`."""
@overload
def dpareto(x: float, shape: float, scale: float, log: bool = False) -> float: """Return the Pareto density; see `severities.Pareto`."""
@overload
def dpareto(x: ArrayLike, shape: ArrayLike, scale: ArrayLike, log: bool = False) -> Array: """Return the Pareto density; see `severities.Pareto`."""
@overload
def dpareto1(x: float, shape: float, min: float, log: bool = False) -> float: """Return the single-parameter Pareto density; see `severities.Pareto1`."""
@overload
def dpareto1(x: ArrayLike, shape: ArrayLike, min: ArrayLike, log: bool = False) -> Array: """Return the single-parameter Pareto density; see `severities.Pareto1`."""
@overload
def dpareto2(x: float, min: float, shape: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the Pareto II density; see `severities.Pareto2`."""
@overload
def dpareto2(x: ArrayLike, min: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the Pareto II density; see `severities.Pareto2`."""
@overload
def dpareto3(x: float, min: float, shape: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the Pareto III density; see `severities.Pareto3`."""
@overload
def dpareto3(x: ArrayLike, min: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the Pareto III density; see `severities.Pareto3`."""
@overload
def dpareto4(x: float, min: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the Pareto IV density; see `severities.Pareto4`."""
@overload
def dpareto4(x: ArrayLike, min: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the Pareto IV density; see `severities.Pareto4`."""
@overload
def dphtype(x: float, prob: ArrayLike, rates: ArrayLike, log: bool = False) -> float: """Return the phase-type density; see `severities.PhaseType`."""
@overload
def dphtype(x: ArrayLike, prob: ArrayLike, rates: ArrayLike, log: bool = False) -> Array: """Return the phase-type density; see `severities.PhaseType`."""
@overload
def dpois(x: float, lambda_: float, log: bool = False) -> float: """Return the Poisson probabilities."""
@overload
def dpois(x: ArrayLike, lambda_: ArrayLike, log: bool = False) -> Array: """Return the Poisson probabilities."""
@overload
def dpoisinvgauss(x: float, mean: float, shape: float = 1.0, dispersion: float | None = None, log: bool = False) -> float: """Return the Poisson-inverse Gaussian probabilities."""
@overload
def dpoisinvgauss(x: ArrayLike, mean: ArrayLike, shape: ArrayLike = 1.0, dispersion: ArrayLike | None = None, log: bool = False) -> Array: """Return the Poisson-inverse Gaussian probabilities."""
@overload
def dtrbeta(x: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the transformed beta density; see `severities.TransformedBeta`."""
@overload
def dtrbeta(x: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the transformed beta density; see `severities.TransformedBeta`."""
@overload
def dtrgamma(x: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the transformed gamma density; see `severities.TransformedGamma`."""
@overload
def dtrgamma(x: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the transformed gamma density; see `severities.TransformedGamma`."""
@overload
def dunif(x: float, min: float = 0, max: float = 1, log: bool = False) -> float: """Return the uniform density; see `severities.Uniform`."""
@overload
def dunif(x: ArrayLike, min: ArrayLike = 0, max: ArrayLike = 1, log: bool = False) -> Array: """Return the uniform density; see `severities.Uniform`."""
@overload
def dweibull(x: float, shape: float, scale: float = 1, log: bool = False) -> float: """Return the Weibull density; see `severities.Weibull`."""
@overload
def dweibull(x: ArrayLike, shape: ArrayLike, scale: ArrayLike = 1, log: bool = False) -> Array: """Return the Weibull density; see `severities.Weibull`."""
@overload
def dzmbinom(x: float, size: float, prob: float, p0: float, log: bool = False) -> float: """Return the zero-modified binomial probabilities."""
@overload
def dzmbinom(x: ArrayLike, size: ArrayLike, prob: ArrayLike, p0: ArrayLike, log: bool = False) -> Array: """Return the zero-modified binomial probabilities."""
@overload
def dzmgeom(x: float, prob: float, p0: float, log: bool = False) -> float: """Return the zero-modified geometric probabilities."""
@overload
def dzmgeom(x: ArrayLike, prob: ArrayLike, p0: ArrayLike, log: bool = False) -> Array: """Return the zero-modified geometric probabilities."""
@overload
def dzmlogarithmic(x: float, prob: float, p0: float, log: bool = False) -> float: """Return the zero-modified logarithmic probabilities."""
@overload
def dzmlogarithmic(x: ArrayLike, prob: ArrayLike, p0: ArrayLike, log: bool = False) -> Array: """Return the zero-modified logarithmic probabilities."""
@overload
def dzmnbinom(x: float, size: float, prob: float, p0: float, log: bool = False) -> float: """Return the zero-modified negative binomial probabilities."""
@overload
def dzmnbinom(x: ArrayLike, size: ArrayLike, prob: ArrayLike, p0: ArrayLike, log: bool = False) -> Array: """Return the zero-modified negative binomial probabilities."""
@overload
def dzmpois(x: float, lambda_: float, p0: float, log: bool = False) -> float: """Return the zero-modified Poisson probabilities."""
@overload
def dzmpois(x: ArrayLike, lambda_: ArrayLike, p0: ArrayLike, log: bool = False) -> Array: """Return the zero-modified Poisson probabilities."""
@overload
def dztbinom(x: float, size: float, prob: float, log: bool = False) -> float: """Return the zero-truncated binomial probabilities."""
@overload
def dztbinom(x: ArrayLike, size: ArrayLike, prob: ArrayLike, log: bool = False) -> Array: """Return the zero-truncated binomial probabilities."""
@overload
def dztgeom(x: float, prob: float, log: bool = False) -> float: """Return the zero-truncated geometric probabilities."""
@overload
def dztgeom(x: ArrayLike, prob: ArrayLike, log: bool = False) -> Array: """Return the zero-truncated geometric probabilities."""
@overload
def dztnbinom(x: float, size: float, prob: float, log: bool = False) -> float: """Return the zero-truncated negative binomial probabilities."""
@overload
def dztnbinom(x: ArrayLike, size: ArrayLike, prob: ArrayLike, log: bool = False) -> Array: """Return the zero-truncated negative binomial probabilities."""
@overload
def dztpois(x: float, lambda_: float, log: bool = False) -> float: """Return the zero-truncated Poisson probabilities."""
@overload
def dztpois(x: ArrayLike, lambda_: ArrayLike, log: bool = False) -> Array: """Return the zero-truncated Poisson probabilities."""
@overload
def levbeta(limit: float, shape1: float, shape2: float, order: float = 1) -> float: """Return the beta limited moment; see `severities.Beta`."""
@overload
def levbeta(limit: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, order: ArrayLike = 1) -> Array: """Return the beta limited moment; see `severities.Beta`."""
@overload
def levburr(limit: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the Burr limited moment; see `severities.Burr`."""
@overload
def levburr(limit: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the Burr limited moment; see `severities.Burr`."""
@overload
def levchisq(limit: float, df: float, ncp: float = 0, order: float = 1) -> float: """Return the chi-squared limited moment; see `severities.ChiSquared`."""
@overload
def levchisq(limit: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0, order: ArrayLike = 1) -> Array: """Return the chi-squared limited moment; see `severities.ChiSquared`."""
@overload
def levexp(limit: float, rate: float = 1, order: float = 1) -> float: """Return the exponential limited moment; see `severities.Exponential`."""
@overload
def levexp(limit: ArrayLike, rate: ArrayLike = 1, order: ArrayLike = 1) -> Array: """Return the exponential limited moment; see `severities.Exponential`."""
@overload
def levfpareto(limit: float, min: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the Feller-Pareto limited moment; see `severities.FellerPareto`."""
@overload
def levfpareto(limit: ArrayLike, min: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the Feller-Pareto limited moment; see `severities.FellerPareto`."""
@overload
def levgamma(limit: float, shape: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the gamma limited moment; see `severities.Gamma`."""
@overload
def levgamma(limit: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the gamma limited moment; see `severities.Gamma`."""
@overload
def levgenbeta(limit: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the generalized beta limited moment; see `severities.GeneralizedBeta`."""
@overload
def levgenbeta(limit: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the generalized beta limited moment; see `severities.GeneralizedBeta`."""
@overload
def levgenpareto(limit: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the generalized Pareto limited moment; see `severities.GeneralizedPareto`."""
@overload
def levgenpareto(limit: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the generalized Pareto limited moment; see `severities.GeneralizedPareto`."""
@overload
def levinvburr(limit: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the inverse Burr limited moment; see `severities.InverseBurr`."""
@overload
def levinvburr(limit: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the inverse Burr limited moment; see `severities.InverseBurr`."""
@overload
def levinvexp(limit: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the inverse exponential limited moment; see `severities.InverseExponential`."""
@overload
def levinvexp(limit: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the inverse exponential limited moment; see `severities.InverseExponential`."""
@overload
def levinvgamma(limit: float, shape: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the inverse gamma limited moment; see `severities.InverseGamma`."""
@overload
def levinvgamma(limit: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the inverse gamma limited moment; see `severities.InverseGamma`."""
@overload
def levinvgauss(limit: float, mean: float, shape: float = 1.0, dispersion: float | None = None, order: float = 1) -> float: """Return the inverse Gaussian limited moment; see `severities.InverseGaussian`."""
@overload
def levinvgauss(limit: ArrayLike, mean: ArrayLike, shape: ArrayLike = 1.0, dispersion: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the inverse Gaussian limited moment; see `severities.InverseGaussian`."""
@overload
def levinvparalogis(limit: float, shape: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the inverse paralogistic limited moment; see `severities.InverseParalogistic`."""
@overload
def levinvparalogis(limit: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the inverse paralogistic limited moment; see `severities.InverseParalogistic`."""
@overload
def levinvpareto(limit: float, shape: float, scale: float, order: float = 1) -> float: """Return the inverse Pareto limited moment; see `severities.InversePareto`."""
@overload
def levinvpareto(limit: ArrayLike, shape: ArrayLike, scale: ArrayLike, order: ArrayLike = 1) -> Array: """Return the inverse Pareto limited moment; see `severities.InversePareto`."""
@overload
def levinvtrgamma(limit: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the inverse transformed gamma limited moment; see `severities.InverseTransformedGamma`."""
@overload
def levinvtrgamma(limit: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the inverse transformed gamma limited moment; see `severities.InverseTransformedGamma`."""
@overload
def levinvweibull(limit: float, shape: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the inverse Weibull limited moment; see `severities.InverseWeibull`."""
@overload
def levinvweibull(limit: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the inverse Weibull limited moment; see `severities.InverseWeibull`."""
@overload
def levlgamma(limit: float, shapelog: float, ratelog: float, order: float = 1) -> float: """Return the loggamma limited moment; see `severities.Loggamma`."""
@overload
def levlgamma(limit: ArrayLike, shapelog: ArrayLike, ratelog: ArrayLike, order: ArrayLike = 1) -> Array: """Return the loggamma limited moment; see `severities.Loggamma`."""
@overload
def levllogis(limit: float, shape: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the loglogistic limited moment; see `severities.Loglogistic`."""
@overload
def levllogis(limit: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the loglogistic limited moment; see `severities.Loglogistic`."""
@overload
def levlnorm(limit: float, meanlog: float = 0, sdlog: float = 1, order: float = 1) -> float: """Return the lognormal limited moment; see `severities.Lognormal`."""
@overload
def levlnorm(limit: ArrayLike, meanlog: ArrayLike = 0, sdlog: ArrayLike = 1, order: ArrayLike = 1) -> Array: """Return the lognormal limited moment; see `severities.Lognormal`."""
@overload
def levparalogis(limit: float, shape: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the paralogistic limited moment; see `severities.Paralogistic`."""
@overload
def levparalogis(limit: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the paralogistic limited moment; see `severities.Paralogistic`."""
@overload
def levpareto(limit: float, shape: float, scale: float, order: float = 1) -> float: """Return the Pareto limited moment; see `severities.Pareto`."""
@overload
def levpareto(limit: ArrayLike, shape: ArrayLike, scale: ArrayLike, order: ArrayLike = 1) -> Array: """Return the Pareto limited moment; see `severities.Pareto`."""
@overload
def levpareto1(limit: float, shape: float, min: float, order: float = 1) -> float: """Return the single-parameter Pareto limited moment; see `severities.Pareto1`."""
@overload
def levpareto1(limit: ArrayLike, shape: ArrayLike, min: ArrayLike, order: ArrayLike = 1) -> Array: """Return the single-parameter Pareto limited moment; see `severities.Pareto1`."""
@overload
def levpareto2(limit: float, min: float, shape: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the Pareto II limited moment; see `severities.Pareto2`."""
@overload
def levpareto2(limit: ArrayLike, min: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the Pareto II limited moment; see `severities.Pareto2`."""
@overload
def levpareto3(limit: float, min: float, shape: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the Pareto III limited moment; see `severities.Pareto3`."""
@overload
def levpareto3(limit: ArrayLike, min: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the Pareto III limited moment; see `severities.Pareto3`."""
@overload
def levpareto4(limit: float, min: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the Pareto IV limited moment; see `severities.Pareto4`."""
@overload
def levpareto4(limit: ArrayLike, min: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the Pareto IV limited moment; see `severities.Pareto4`."""
@overload
def levtrbeta(limit: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the transformed beta limited moment; see `severities.TransformedBeta`."""
@overload
def levtrbeta(limit: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the transformed beta limited moment; see `severities.TransformedBeta`."""
@overload
def levtrgamma(limit: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, order: float = 1) -> float: """Return the transformed gamma limited moment; see `severities.TransformedGamma`."""
@overload
def levtrgamma(limit: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, order: ArrayLike = 1) -> Array: """Return the transformed gamma limited moment; see `severities.TransformedGamma`."""
@overload
def levunif(limit: float, min: float = 0, max: float = 1, order: float = 1) -> float: """Return the uniform limited moment; see `severities.Uniform`."""
@overload
def levunif(limit: ArrayLike, min: ArrayLike = 0, max: ArrayLike = 1, order: ArrayLike = 1) -> Array: """Return the uniform limited moment; see `severities.Uniform`."""
@overload
def levweibull(limit: float, shape: float, scale: float = 1, order: float = 1) -> float: """Return the Weibull limited moment; see `severities.Weibull`."""
@overload
def levweibull(limit: ArrayLike, shape: ArrayLike, scale: ArrayLike = 1, order: ArrayLike = 1) -> Array: """Return the Weibull limited moment; see `severities.Weibull`."""
@overload
def mbeta(order: float, shape1: float, shape2: float) -> float: """Return the beta raw moment; see `severities.Beta`."""
@overload
def mbeta(order: ArrayLike, shape1: ArrayLike, shape2: ArrayLike) -> Array: """Return the beta raw moment; see `severities.Beta`."""
@overload
def mburr(order: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the Burr raw moment; see `severities.Burr`."""
@overload
def mburr(order: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the Burr raw moment; see `severities.Burr`."""
@overload
def mchisq(order: float, df: float, ncp: float = 0) -> float: """Return the chi-squared raw moment; see `severities.ChiSquared`."""
@overload
def mchisq(order: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0) -> Array: """Return the chi-squared raw moment; see `severities.ChiSquared`."""
@overload
def mexp(order: float, rate: float = 1) -> float: """Return the exponential raw moment; see `severities.Exponential`."""
@overload
def mexp(order: ArrayLike, rate: ArrayLike = 1) -> Array: """Return the exponential raw moment; see `severities.Exponential`."""
@overload
def mfpareto(order: float, min: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the Feller-Pareto raw moment; see `severities.FellerPareto`."""
@overload
def mfpareto(order: ArrayLike, min: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the Feller-Pareto raw moment; see `severities.FellerPareto`."""
@overload
def mgamma(order: float, shape: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the gamma raw moment; see `severities.Gamma`."""
@overload
def mgamma(order: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the gamma raw moment; see `severities.Gamma`."""
@overload
def mgenbeta(order: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the generalized beta raw moment; see `severities.GeneralizedBeta`."""
@overload
def mgenbeta(order: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the generalized beta raw moment; see `severities.GeneralizedBeta`."""
@overload
def mgenpareto(order: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the generalized Pareto raw moment; see `severities.GeneralizedPareto`."""
@overload
def mgenpareto(order: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the generalized Pareto raw moment; see `severities.GeneralizedPareto`."""
@overload
def mgfchisq(t: float, df: float, ncp: float = 0, log: bool = False) -> float: """Return the chi-squared generating function; see `severities.ChiSquared`."""
@overload
def mgfchisq(t: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0, log: bool = False) -> Array: """Return the chi-squared generating function; see `severities.ChiSquared`."""
@overload
def mgfexp(t: float, rate: float = 1, log: bool = False) -> float: """Return the exponential generating function; see `severities.Exponential`."""
@overload
def mgfexp(t: ArrayLike, rate: ArrayLike = 1, log: bool = False) -> Array: """Return the exponential generating function; see `severities.Exponential`."""
@overload
def mgfgamma(t: float, shape: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the gamma generating function; see `severities.Gamma`."""
@overload
def mgfgamma(t: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the gamma generating function; see `severities.Gamma`."""
@overload
def mgfgumbel(t: float, alpha: float, scale: float, log: bool = False) -> float: """Return the Gumbel generating function; see `severities.Gumbel`."""
@overload
def mgfgumbel(t: ArrayLike, alpha: ArrayLike, scale: ArrayLike, log: bool = False) -> Array: """Return the Gumbel generating function; see `severities.Gumbel`."""
@overload
def mgfinvgamma(t: float, shape: float, rate: float = 1.0, scale: float | None = None, log: bool = False) -> float: """Return the inverse gamma generating function; see `severities.InverseGamma`."""
@overload
def mgfinvgamma(t: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, log: bool = False) -> Array: """Return the inverse gamma generating function; see `severities.InverseGamma`."""
@overload
def mgfinvgauss(t: float, mean: float, shape: float = 1.0, dispersion: float | None = None, log: bool = False) -> float: """Return the inverse Gaussian generating function; see `severities.InverseGaussian`."""
@overload
def mgfinvgauss(t: ArrayLike, mean: ArrayLike, shape: ArrayLike = 1.0, dispersion: ArrayLike | None = None, log: bool = False) -> Array: """Return the inverse Gaussian generating function; see `severities.InverseGaussian`."""
@overload
def mgfnorm(t: float, mean: float = 0, sd: float = 1, log: bool = False) -> float: """Return the normal generating function; see `severities.Normal`."""
@overload
def mgfnorm(t: ArrayLike, mean: ArrayLike = 0, sd: ArrayLike = 1, log: bool = False) -> Array: """Return the normal generating function; see `severities.Normal`."""
@overload
def mgfphtype(t: float, prob: ArrayLike, rates: ArrayLike, log: bool = False) -> float: """Return the phase-type generating function; see `severities.PhaseType`."""
@overload
def mgfphtype(t: ArrayLike, prob: ArrayLike, rates: ArrayLike, log: bool = False) -> Array: """Return the phase-type generating function; see `severities.PhaseType`."""
@overload
def mgfunif(t: float, min: float = 0, max: float = 1, log: bool = False) -> float: """Return the uniform generating function; see `severities.Uniform`."""
@overload
def mgfunif(t: ArrayLike, min: ArrayLike = 0, max: ArrayLike = 1, log: bool = False) -> Array: """Return the uniform generating function; see `severities.Uniform`."""
@overload
def mgumbel(order: float, alpha: float, scale: float) -> float: """Return the Gumbel raw moment; see `severities.Gumbel`."""
@overload
def mgumbel(order: ArrayLike, alpha: ArrayLike, scale: ArrayLike) -> Array: """Return the Gumbel raw moment; see `severities.Gumbel`."""
@overload
def minvburr(order: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the inverse Burr raw moment; see `severities.InverseBurr`."""
@overload
def minvburr(order: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the inverse Burr raw moment; see `severities.InverseBurr`."""
@overload
def minvexp(order: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the inverse exponential raw moment; see `severities.InverseExponential`."""
@overload
def minvexp(order: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the inverse exponential raw moment; see `severities.InverseExponential`."""
@overload
def minvgamma(order: float, shape: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the inverse gamma raw moment; see `severities.InverseGamma`."""
@overload
def minvgamma(order: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the inverse gamma raw moment; see `severities.InverseGamma`."""
@overload
def minvgauss(order: float, mean: float, shape: float = 1.0, dispersion: float | None = None) -> float: """Return the inverse Gaussian raw moment; see `severities.InverseGaussian`."""
@overload
def minvgauss(order: ArrayLike, mean: ArrayLike, shape: ArrayLike = 1.0, dispersion: ArrayLike | None = None) -> Array: """Return the inverse Gaussian raw moment; see `severities.InverseGaussian`."""
@overload
def minvparalogis(order: float, shape: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the inverse paralogistic raw moment; see `severities.InverseParalogistic`."""
@overload
def minvparalogis(order: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the inverse paralogistic raw moment; see `severities.InverseParalogistic`."""
@overload
def minvpareto(order: float, shape: float, scale: float) -> float: """Return the inverse Pareto raw moment; see `severities.InversePareto`."""
@overload
def minvpareto(order: ArrayLike, shape: ArrayLike, scale: ArrayLike) -> Array: """Return the inverse Pareto raw moment; see `severities.InversePareto`."""
@overload
def minvtrgamma(order: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the inverse transformed gamma raw moment; see `severities.InverseTransformedGamma`."""
@overload
def minvtrgamma(order: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the inverse transformed gamma raw moment; see `severities.InverseTransformedGamma`."""
@overload
def minvweibull(order: float, shape: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the inverse Weibull raw moment; see `severities.InverseWeibull`."""
@overload
def minvweibull(order: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the inverse Weibull raw moment; see `severities.InverseWeibull`."""
@overload
def mlgamma(order: float, shapelog: float, ratelog: float) -> float: """Return the loggamma raw moment; see `severities.Loggamma`."""
@overload
def mlgamma(order: ArrayLike, shapelog: ArrayLike, ratelog: ArrayLike) -> Array: """Return the loggamma raw moment; see `severities.Loggamma`."""
@overload
def mllogis(order: float, shape: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the loglogistic raw moment; see `severities.Loglogistic`."""
@overload
def mllogis(order: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the loglogistic raw moment; see `severities.Loglogistic`."""
@overload
def mlnorm(order: float, meanlog: float = 0, sdlog: float = 1) -> float: """Return the lognormal raw moment; see `severities.Lognormal`."""
@overload
def mlnorm(order: ArrayLike, meanlog: ArrayLike = 0, sdlog: ArrayLike = 1) -> Array: """Return the lognormal raw moment; see `severities.Lognormal`."""
@overload
def mnorm(order: float, mean: float = 0, sd: float = 1) -> float: """Return the normal raw moment; see `severities.Normal`."""
@overload
def mnorm(order: ArrayLike, mean: ArrayLike = 0, sd: ArrayLike = 1) -> Array: """Return the normal raw moment; see `severities.Normal`."""
@overload
def mparalogis(order: float, shape: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the paralogistic raw moment; see `severities.Paralogistic`."""
@overload
def mparalogis(order: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the paralogistic raw moment; see `severities.Paralogistic`."""
@overload
def mpareto(order: float, shape: float, scale: float) -> float: """Return the Pareto raw moment; see `severities.Pareto`."""
@overload
def mpareto(order: ArrayLike, shape: ArrayLike, scale: ArrayLike) -> Array: """Return the Pareto raw moment; see `severities.Pareto`."""
@overload
def mpareto1(order: float, shape: float, min: float) -> float: """Return the single-parameter Pareto raw moment; see `severities.Pareto1`."""
@overload
def mpareto1(order: ArrayLike, shape: ArrayLike, min: ArrayLike) -> Array: """Return the single-parameter Pareto raw moment; see `severities.Pareto1`."""
@overload
def mpareto2(order: float, min: float, shape: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the Pareto II raw moment; see `severities.Pareto2`."""
@overload
def mpareto2(order: ArrayLike, min: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the Pareto II raw moment; see `severities.Pareto2`."""
@overload
def mpareto3(order: float, min: float, shape: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the Pareto III raw moment; see `severities.Pareto3`."""
@overload
def mpareto3(order: ArrayLike, min: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the Pareto III raw moment; see `severities.Pareto3`."""
@overload
def mpareto4(order: float, min: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the Pareto IV raw moment; see `severities.Pareto4`."""
@overload
def mpareto4(order: ArrayLike, min: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the Pareto IV raw moment; see `severities.Pareto4`."""
@overload
def mphtype(order: float, prob: ArrayLike, rates: ArrayLike) -> float: """Return the phase-type raw moment; see `severities.PhaseType`."""
@overload
def mphtype(order: ArrayLike, prob: ArrayLike, rates: ArrayLike) -> Array: """Return the phase-type raw moment; see `severities.PhaseType`."""
@overload
def mtrbeta(order: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the transformed beta raw moment; see `severities.TransformedBeta`."""
@overload
def mtrbeta(order: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the transformed beta raw moment; see `severities.TransformedBeta`."""
@overload
def mtrgamma(order: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None) -> float: """Return the transformed gamma raw moment; see `severities.TransformedGamma`."""
@overload
def mtrgamma(order: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None) -> Array: """Return the transformed gamma raw moment; see `severities.TransformedGamma`."""
@overload
def munif(order: float, min: float = 0, max: float = 1) -> float: """Return the uniform raw moment; see `severities.Uniform`."""
@overload
def munif(order: ArrayLike, min: ArrayLike = 0, max: ArrayLike = 1) -> Array: """Return the uniform raw moment; see `severities.Uniform`."""
@overload
def mweibull(order: float, shape: float, scale: float = 1) -> float: """Return the Weibull raw moment; see `severities.Weibull`."""
@overload
def mweibull(order: ArrayLike, shape: ArrayLike, scale: ArrayLike = 1) -> Array: """Return the Weibull raw moment; see `severities.Weibull`."""
@overload
def pbeta(q: float, shape1: float, shape2: float, ncp: float = 0, lower_tail: bool = True, log_p: bool = False) -> float: """Return the beta distribution function; see `severities.Beta`."""
@overload
def pbeta(q: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, ncp: ArrayLike = 0, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the beta distribution function; see `severities.Beta`."""
@overload
def pbinom(q: float, size: float, prob: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the binomial distribution function."""
@overload
def pbinom(q: ArrayLike, size: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the binomial distribution function."""
@overload
def pburr(q: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Burr distribution function; see `severities.Burr`."""
@overload
def pburr(q: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Burr distribution function; see `severities.Burr`."""
@overload
def pchisq(q: float, df: float, ncp: float = 0, lower_tail: bool = True, log_p: bool = False) -> float: """Return the chi-squared distribution function; see `severities.ChiSquared`."""
@overload
def pchisq(q: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the chi-squared distribution function; see `severities.ChiSquared`."""
@overload
def pexp(q: float, rate: float = 1, lower_tail: bool = True, log_p: bool = False) -> float: """Return the exponential distribution function; see `severities.Exponential`."""
@overload
def pexp(q: ArrayLike, rate: ArrayLike = 1, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the exponential distribution function; see `severities.Exponential`."""
@overload
def pfpareto(q: float, min: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Feller-Pareto distribution function; see `severities.FellerPareto`."""
@overload
def pfpareto(q: ArrayLike, min: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Feller-Pareto distribution function; see `severities.FellerPareto`."""
@overload
def pgamma(q: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the gamma distribution function; see `severities.Gamma`."""
@overload
def pgamma(q: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the gamma distribution function; see `severities.Gamma`."""
@overload
def pgenbeta(q: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the generalized beta distribution function; see `severities.GeneralizedBeta`."""
@overload
def pgenbeta(q: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the generalized beta distribution function; see `severities.GeneralizedBeta`."""
@overload
def pgenpareto(q: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the generalized Pareto distribution function; see `severities.GeneralizedPareto`."""
@overload
def pgenpareto(q: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the generalized Pareto distribution function; see `severities.GeneralizedPareto`."""
@overload
def pgeom(q: float, prob: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the geometric distribution function."""
@overload
def pgeom(q: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the geometric distribution function."""
@overload
def pgumbel(q: float, alpha: float, scale: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Gumbel distribution function; see `severities.Gumbel`."""
@overload
def pgumbel(q: ArrayLike, alpha: ArrayLike, scale: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Gumbel distribution function; see `severities.Gumbel`."""
@overload
def pinvburr(q: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse Burr distribution function; see `severities.InverseBurr`."""
@overload
def pinvburr(q: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse Burr distribution function; see `severities.InverseBurr`."""
@overload
def pinvexp(q: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse exponential distribution function; see `severities.InverseExponential`."""
@overload
def pinvexp(q: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse exponential distribution function; see `severities.InverseExponential`."""
@overload
def pinvgamma(q: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse gamma distribution function; see `severities.InverseGamma`."""
@overload
def pinvgamma(q: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse gamma distribution function; see `severities.InverseGamma`."""
@overload
def pinvgauss(q: float, mean: float, shape: float = 1.0, dispersion: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse Gaussian distribution function; see `severities.InverseGaussian`."""
@overload
def pinvgauss(q: ArrayLike, mean: ArrayLike, shape: ArrayLike = 1.0, dispersion: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse Gaussian distribution function; see `severities.InverseGaussian`."""
@overload
def pinvparalogis(q: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse paralogistic distribution function; see `severities.InverseParalogistic`."""
@overload
def pinvparalogis(q: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse paralogistic distribution function; see `severities.InverseParalogistic`."""
@overload
def pinvpareto(q: float, shape: float, scale: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse Pareto distribution function; see `severities.InversePareto`."""
@overload
def pinvpareto(q: ArrayLike, shape: ArrayLike, scale: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse Pareto distribution function; see `severities.InversePareto`."""
@overload
def pinvtrgamma(q: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse transformed gamma distribution function; see `severities.InverseTransformedGamma`."""
@overload
def pinvtrgamma(q: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse transformed gamma distribution function; see `severities.InverseTransformedGamma`."""
@overload
def pinvweibull(q: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse Weibull distribution function; see `severities.InverseWeibull`."""
@overload
def pinvweibull(q: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse Weibull distribution function; see `severities.InverseWeibull`."""
@overload
def plgamma(q: float, shapelog: float, ratelog: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the loggamma distribution function; see `severities.Loggamma`."""
@overload
def plgamma(q: ArrayLike, shapelog: ArrayLike, ratelog: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the loggamma distribution function; see `severities.Loggamma`."""
@overload
def pllogis(q: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the loglogistic distribution function; see `severities.Loglogistic`."""
@overload
def pllogis(q: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the loglogistic distribution function; see `severities.Loglogistic`."""
@overload
def plnorm(q: float, meanlog: float = 0, sdlog: float = 1, lower_tail: bool = True, log_p: bool = False) -> float: """Return the lognormal distribution function; see `severities.Lognormal`."""
@overload
def plnorm(q: ArrayLike, meanlog: ArrayLike = 0, sdlog: ArrayLike = 1, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the lognormal distribution function; see `severities.Lognormal`."""
@overload
def plogarithmic(q: float, prob: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the logarithmic distribution function."""
@overload
def plogarithmic(q: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the logarithmic distribution function."""
@overload
def pnbinom(q: float, size: float, prob: float | None = None, mu: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the negative binomial distribution function."""
@overload
def pnbinom(q: ArrayLike, size: ArrayLike, prob: ArrayLike | None = None, mu: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the negative binomial distribution function."""
@overload
def pnorm(q: float, mean: float = 0, sd: float = 1, lower_tail: bool = True, log_p: bool = False) -> float: """Return the normal distribution function; see `severities.Normal`."""
@overload
def pnorm(q: ArrayLike, mean: ArrayLike = 0, sd: ArrayLike = 1, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the normal distribution function; see `severities.Normal`."""
@overload
def pparalogis(q: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the paralogistic distribution function; see `severities.Paralogistic`."""
@overload
def pparalogis(q: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the paralogistic distribution function; see `severities.Paralogistic`."""
@overload
def ppareto(q: float, shape: float, scale: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Pareto distribution function; see `severities.Pareto`."""
@overload
def ppareto(q: ArrayLike, shape: ArrayLike, scale: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Pareto distribution function; see `severities.Pareto`."""
@overload
def ppareto1(q: float, shape: float, min: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the single-parameter Pareto distribution function; see `severities.Pareto1`."""
@overload
def ppareto1(q: ArrayLike, shape: ArrayLike, min: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the single-parameter Pareto distribution function; see `severities.Pareto1`."""
@overload
def ppareto2(q: float, min: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Pareto II distribution function; see `severities.Pareto2`."""
@overload
def ppareto2(q: ArrayLike, min: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Pareto II distribution function; see `severities.Pareto2`."""
@overload
def ppareto3(q: float, min: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Pareto III distribution function; see `severities.Pareto3`."""
@overload
def ppareto3(q: ArrayLike, min: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Pareto III distribution function; see `severities.Pareto3`."""
@overload
def ppareto4(q: float, min: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Pareto IV distribution function; see `severities.Pareto4`."""
@overload
def ppareto4(q: ArrayLike, min: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Pareto IV distribution function; see `severities.Pareto4`."""
@overload
def pphtype(q: float, prob: ArrayLike, rates: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> float: """Return the phase-type distribution function; see `severities.PhaseType`."""
@overload
def pphtype(q: ArrayLike, prob: ArrayLike, rates: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the phase-type distribution function; see `severities.PhaseType`."""
@overload
def ppois(q: float, lambda_: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Poisson distribution function."""
@overload
def ppois(q: ArrayLike, lambda_: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Poisson distribution function."""
@overload
def ppoisinvgauss(q: float, mean: float, shape: float = 1.0, dispersion: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Poisson-inverse Gaussian distribution function."""
@overload
def ppoisinvgauss(q: ArrayLike, mean: ArrayLike, shape: ArrayLike = 1.0, dispersion: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Poisson-inverse Gaussian distribution function."""
@overload
def ptrbeta(q: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the transformed beta distribution function; see `severities.TransformedBeta`."""
@overload
def ptrbeta(q: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the transformed beta distribution function; see `severities.TransformedBeta`."""
@overload
def ptrgamma(q: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the transformed gamma distribution function; see `severities.TransformedGamma`."""
@overload
def ptrgamma(q: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the transformed gamma distribution function; see `severities.TransformedGamma`."""
@overload
def punif(q: float, min: float = 0, max: float = 1, lower_tail: bool = True, log_p: bool = False) -> float: """Return the uniform distribution function; see `severities.Uniform`."""
@overload
def punif(q: ArrayLike, min: ArrayLike = 0, max: ArrayLike = 1, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the uniform distribution function; see `severities.Uniform`."""
@overload
def pweibull(q: float, shape: float, scale: float = 1, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Weibull distribution function; see `severities.Weibull`."""
@overload
def pweibull(q: ArrayLike, shape: ArrayLike, scale: ArrayLike = 1, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Weibull distribution function; see `severities.Weibull`."""
@overload
def pzmbinom(q: float, size: float, prob: float, p0: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-modified binomial distribution function."""
@overload
def pzmbinom(q: ArrayLike, size: ArrayLike, prob: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-modified binomial distribution function."""
@overload
def pzmgeom(q: float, prob: float, p0: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-modified geometric distribution function."""
@overload
def pzmgeom(q: ArrayLike, prob: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-modified geometric distribution function."""
@overload
def pzmlogarithmic(q: float, prob: float, p0: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-modified logarithmic distribution function."""
@overload
def pzmlogarithmic(q: ArrayLike, prob: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-modified logarithmic distribution function."""
@overload
def pzmnbinom(q: float, size: float, prob: float, p0: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-modified negative binomial distribution function."""
@overload
def pzmnbinom(q: ArrayLike, size: ArrayLike, prob: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-modified negative binomial distribution function."""
@overload
def pzmpois(q: float, lambda_: float, p0: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-modified Poisson distribution function."""
@overload
def pzmpois(q: ArrayLike, lambda_: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-modified Poisson distribution function."""
@overload
def pztbinom(q: float, size: float, prob: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-truncated binomial distribution function."""
@overload
def pztbinom(q: ArrayLike, size: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-truncated binomial distribution function."""
@overload
def pztgeom(q: float, prob: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-truncated geometric distribution function."""
@overload
def pztgeom(q: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-truncated geometric distribution function."""
@overload
def pztnbinom(q: float, size: float, prob: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-truncated negative binomial distribution function."""
@overload
def pztnbinom(q: ArrayLike, size: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-truncated negative binomial distribution function."""
@overload
def pztpois(q: float, lambda_: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-truncated Poisson distribution function."""
@overload
def pztpois(q: ArrayLike, lambda_: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-truncated Poisson distribution function."""
@overload
def qbeta(p: float, shape1: float, shape2: float, ncp: float = 0, lower_tail: bool = True, log_p: bool = False) -> float: """Return the beta quantile function; see `severities.Beta`."""
@overload
def qbeta(p: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, ncp: ArrayLike = 0, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the beta quantile function; see `severities.Beta`."""
@overload
def qbinom(p: float, size: float, prob: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the binomial quantile function."""
@overload
def qbinom(p: ArrayLike, size: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the binomial quantile function."""
@overload
def qburr(p: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Burr quantile function; see `severities.Burr`."""
@overload
def qburr(p: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Burr quantile function; see `severities.Burr`."""
@overload
def qchisq(p: float, df: float, ncp: float = 0, lower_tail: bool = True, log_p: bool = False) -> float: """Return the chi-squared quantile function; see `severities.ChiSquared`."""
@overload
def qchisq(p: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the chi-squared quantile function; see `severities.ChiSquared`."""
@overload
def qexp(p: float, rate: float = 1, lower_tail: bool = True, log_p: bool = False) -> float: """Return the exponential quantile function; see `severities.Exponential`."""
@overload
def qexp(p: ArrayLike, rate: ArrayLike = 1, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the exponential quantile function; see `severities.Exponential`."""
@overload
def qfpareto(p: float, min: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Feller-Pareto quantile function; see `severities.FellerPareto`."""
@overload
def qfpareto(p: ArrayLike, min: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Feller-Pareto quantile function; see `severities.FellerPareto`."""
@overload
def qgamma(p: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the gamma quantile function; see `severities.Gamma`."""
@overload
def qgamma(p: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the gamma quantile function; see `severities.Gamma`."""
@overload
def qgenbeta(p: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the generalized beta quantile function; see `severities.GeneralizedBeta`."""
@overload
def qgenbeta(p: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the generalized beta quantile function; see `severities.GeneralizedBeta`."""
@overload
def qgenpareto(p: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the generalized Pareto quantile function; see `severities.GeneralizedPareto`."""
@overload
def qgenpareto(p: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the generalized Pareto quantile function; see `severities.GeneralizedPareto`."""
@overload
def qgeom(p: float, prob: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the geometric quantile function."""
@overload
def qgeom(p: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the geometric quantile function."""
@overload
def qgumbel(p: float, alpha: float, scale: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Gumbel quantile function; see `severities.Gumbel`."""
@overload
def qgumbel(p: ArrayLike, alpha: ArrayLike, scale: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Gumbel quantile function; see `severities.Gumbel`."""
@overload
def qinvburr(p: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse Burr quantile function; see `severities.InverseBurr`."""
@overload
def qinvburr(p: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse Burr quantile function; see `severities.InverseBurr`."""
@overload
def qinvexp(p: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse exponential quantile function; see `severities.InverseExponential`."""
@overload
def qinvexp(p: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse exponential quantile function; see `severities.InverseExponential`."""
@overload
def qinvgamma(p: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse gamma quantile function; see `severities.InverseGamma`."""
@overload
def qinvgamma(p: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse gamma quantile function; see `severities.InverseGamma`."""
@overload
def qinvgauss(p: float, mean: float, shape: float = 1.0, dispersion: float | None = None, lower_tail: bool = True, log_p: bool = False, tol: float = 1e-14, maxit: int = 100, echo: bool = False, trace: bool | None = None) -> float: """Return the inverse Gaussian quantile function; see `severities.InverseGaussian`."""
@overload
def qinvgauss(p: ArrayLike, mean: ArrayLike, shape: ArrayLike = 1.0, dispersion: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False, tol: float = 1e-14, maxit: int = 100, echo: bool = False, trace: bool | None = None) -> Array: """Return the inverse Gaussian quantile function; see `severities.InverseGaussian`."""
@overload
def qinvparalogis(p: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse paralogistic quantile function; see `severities.InverseParalogistic`."""
@overload
def qinvparalogis(p: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse paralogistic quantile function; see `severities.InverseParalogistic`."""
@overload
def qinvpareto(p: float, shape: float, scale: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse Pareto quantile function; see `severities.InversePareto`."""
@overload
def qinvpareto(p: ArrayLike, shape: ArrayLike, scale: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse Pareto quantile function; see `severities.InversePareto`."""
@overload
def qinvtrgamma(p: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse transformed gamma quantile function; see `severities.InverseTransformedGamma`."""
@overload
def qinvtrgamma(p: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse transformed gamma quantile function; see `severities.InverseTransformedGamma`."""
@overload
def qinvweibull(p: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the inverse Weibull quantile function; see `severities.InverseWeibull`."""
@overload
def qinvweibull(p: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the inverse Weibull quantile function; see `severities.InverseWeibull`."""
@overload
def qlgamma(p: float, shapelog: float, ratelog: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the loggamma quantile function; see `severities.Loggamma`."""
@overload
def qlgamma(p: ArrayLike, shapelog: ArrayLike, ratelog: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the loggamma quantile function; see `severities.Loggamma`."""
@overload
def qllogis(p: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the loglogistic quantile function; see `severities.Loglogistic`."""
@overload
def qllogis(p: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the loglogistic quantile function; see `severities.Loglogistic`."""
@overload
def qlnorm(p: float, meanlog: float = 0, sdlog: float = 1, lower_tail: bool = True, log_p: bool = False) -> float: """Return the lognormal quantile function; see `severities.Lognormal`."""
@overload
def qlnorm(p: ArrayLike, meanlog: ArrayLike = 0, sdlog: ArrayLike = 1, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the lognormal quantile function; see `severities.Lognormal`."""
@overload
def qlogarithmic(p: float, prob: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the logarithmic quantile function."""
@overload
def qlogarithmic(p: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the logarithmic quantile function."""
@overload
def qnbinom(p: float, size: float, prob: float | None = None, mu: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the negative binomial quantile function."""
@overload
def qnbinom(p: ArrayLike, size: ArrayLike, prob: ArrayLike | None = None, mu: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the negative binomial quantile function."""
@overload
def qnorm(p: float, mean: float = 0, sd: float = 1, lower_tail: bool = True, log_p: bool = False) -> float: """Return the normal quantile function; see `severities.Normal`."""
@overload
def qnorm(p: ArrayLike, mean: ArrayLike = 0, sd: ArrayLike = 1, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the normal quantile function; see `severities.Normal`."""
@overload
def qparalogis(p: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the paralogistic quantile function; see `severities.Paralogistic`."""
@overload
def qparalogis(p: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the paralogistic quantile function; see `severities.Paralogistic`."""
@overload
def qpareto(p: float, shape: float, scale: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Pareto quantile function; see `severities.Pareto`."""
@overload
def qpareto(p: ArrayLike, shape: ArrayLike, scale: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Pareto quantile function; see `severities.Pareto`."""
@overload
def qpareto1(p: float, shape: float, min: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the single-parameter Pareto quantile function; see `severities.Pareto1`."""
@overload
def qpareto1(p: ArrayLike, shape: ArrayLike, min: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the single-parameter Pareto quantile function; see `severities.Pareto1`."""
@overload
def qpareto2(p: float, min: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Pareto II quantile function; see `severities.Pareto2`."""
@overload
def qpareto2(p: ArrayLike, min: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Pareto II quantile function; see `severities.Pareto2`."""
@overload
def qpareto3(p: float, min: float, shape: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Pareto III quantile function; see `severities.Pareto3`."""
@overload
def qpareto3(p: ArrayLike, min: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Pareto III quantile function; see `severities.Pareto3`."""
@overload
def qpareto4(p: float, min: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Pareto IV quantile function; see `severities.Pareto4`."""
@overload
def qpareto4(p: ArrayLike, min: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Pareto IV quantile function; see `severities.Pareto4`."""
@overload
def qpois(p: float, lambda_: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Poisson quantile function."""
@overload
def qpois(p: ArrayLike, lambda_: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Poisson quantile function."""
@overload
def qpoisinvgauss(p: float, mean: float, shape: float = 1.0, dispersion: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Poisson-inverse Gaussian quantile function."""
@overload
def qpoisinvgauss(p: ArrayLike, mean: ArrayLike, shape: ArrayLike = 1.0, dispersion: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Poisson-inverse Gaussian quantile function."""
@overload
def qtrbeta(p: float, shape1: float, shape2: float, shape3: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the transformed beta quantile function; see `severities.TransformedBeta`."""
@overload
def qtrbeta(p: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the transformed beta quantile function; see `severities.TransformedBeta`."""
@overload
def qtrgamma(p: float, shape1: float, shape2: float, rate: float = 1.0, scale: float | None = None, lower_tail: bool = True, log_p: bool = False) -> float: """Return the transformed gamma quantile function; see `severities.TransformedGamma`."""
@overload
def qtrgamma(p: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the transformed gamma quantile function; see `severities.TransformedGamma`."""
@overload
def qunif(p: float, min: float = 0, max: float = 1, lower_tail: bool = True, log_p: bool = False) -> float: """Return the uniform quantile function; see `severities.Uniform`."""
@overload
def qunif(p: ArrayLike, min: ArrayLike = 0, max: ArrayLike = 1, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the uniform quantile function; see `severities.Uniform`."""
@overload
def qweibull(p: float, shape: float, scale: float = 1, lower_tail: bool = True, log_p: bool = False) -> float: """Return the Weibull quantile function; see `severities.Weibull`."""
@overload
def qweibull(p: ArrayLike, shape: ArrayLike, scale: ArrayLike = 1, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the Weibull quantile function; see `severities.Weibull`."""
@overload
def qzmbinom(p: float, size: float, prob: float, p0: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-modified binomial quantile function."""
@overload
def qzmbinom(p: ArrayLike, size: ArrayLike, prob: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-modified binomial quantile function."""
@overload
def qzmgeom(p: float, prob: float, p0: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-modified geometric quantile function."""
@overload
def qzmgeom(p: ArrayLike, prob: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-modified geometric quantile function."""
@overload
def qzmlogarithmic(p: float, prob: float, p0: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-modified logarithmic quantile function."""
@overload
def qzmlogarithmic(p: ArrayLike, prob: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-modified logarithmic quantile function."""
@overload
def qzmnbinom(p: float, size: float, prob: float, p0: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-modified negative binomial quantile function."""
@overload
def qzmnbinom(p: ArrayLike, size: ArrayLike, prob: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-modified negative binomial quantile function."""
@overload
def qzmpois(p: float, lambda_: float, p0: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-modified Poisson quantile function."""
@overload
def qzmpois(p: ArrayLike, lambda_: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-modified Poisson quantile function."""
@overload
def qztbinom(p: float, size: float, prob: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-truncated binomial quantile function."""
@overload
def qztbinom(p: ArrayLike, size: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-truncated binomial quantile function."""
@overload
def qztgeom(p: float, prob: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-truncated geometric quantile function."""
@overload
def qztgeom(p: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-truncated geometric quantile function."""
@overload
def qztnbinom(p: float, size: float, prob: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-truncated negative binomial quantile function."""
@overload
def qztnbinom(p: ArrayLike, size: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-truncated negative binomial quantile function."""
@overload
def qztpois(p: float, lambda_: float, lower_tail: bool = True, log_p: bool = False) -> float: """Return the zero-truncated Poisson quantile function."""
@overload
def qztpois(p: ArrayLike, lambda_: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Array: """Return the zero-truncated Poisson quantile function."""
def rbeta(n: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, ncp: ArrayLike = 0, *, seed: Seed = None) -> Array: """Return the beta random variates; see `severities.Beta`."""
def rbinom(n: ArrayLike, size: ArrayLike, prob: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the binomial random variates."""
def rburr(n: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the Burr random variates; see `severities.Burr`."""
def rchisq(n: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0, *, seed: Seed = None) -> Array: """Return the chi-squared random variates; see `severities.ChiSquared`."""
def rexp(n: ArrayLike, rate: ArrayLike = 1, *, seed: Seed = None) -> Array: """Return the exponential random variates; see `severities.Exponential`."""
def rfpareto(n: ArrayLike, min: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the Feller-Pareto random variates; see `severities.FellerPareto`."""
def rgamma(n: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the gamma random variates; see `severities.Gamma`."""
def rgenbeta(n: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the generalized beta random variates; see `severities.GeneralizedBeta`."""
def rgenpareto(n: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the generalized Pareto random variates; see `severities.GeneralizedPareto`."""
def rgeom(n: ArrayLike, prob: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the geometric random variates."""
def rgumbel(n: ArrayLike, alpha: ArrayLike, scale: ArrayLike, *, seed: Seed = None) -> Array: """Return the Gumbel random variates; see `severities.Gumbel`."""
def rinvburr(n: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the inverse Burr random variates; see `severities.InverseBurr`."""
def rinvexp(n: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the inverse exponential random variates; see `severities.InverseExponential`."""
def rinvgamma(n: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the inverse gamma random variates; see `severities.InverseGamma`."""
def rinvgauss(n: ArrayLike, mean: ArrayLike, shape: ArrayLike = 1.0, dispersion: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the inverse Gaussian random variates; see `severities.InverseGaussian`."""
def rinvparalogis(n: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the inverse paralogistic random variates; see `severities.InverseParalogistic`."""
def rinvpareto(n: ArrayLike, shape: ArrayLike, scale: ArrayLike, *, seed: Seed = None) -> Array: """Return the inverse Pareto random variates; see `severities.InversePareto`."""
def rinvtrgamma(n: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the inverse transformed gamma random variates; see `severities.InverseTransformedGamma`."""
def rinvweibull(n: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the inverse Weibull random variates; see `severities.InverseWeibull`."""
def rlgamma(n: ArrayLike, shapelog: ArrayLike, ratelog: ArrayLike, *, seed: Seed = None) -> Array: """Return the loggamma random variates; see `severities.Loggamma`."""
def rllogis(n: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the loglogistic random variates; see `severities.Loglogistic`."""
def rlnorm(n: ArrayLike, meanlog: ArrayLike = 0, sdlog: ArrayLike = 1, *, seed: Seed = None) -> Array: """Return the lognormal random variates; see `severities.Lognormal`."""
def rlogarithmic(n: ArrayLike, prob: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the logarithmic random variates."""
def rnbinom(n: ArrayLike, size: ArrayLike, prob: ArrayLike | None = None, mu: ArrayLike | None = None, *, seed: Seed = None) -> NDArray[np.int64]: """Return the negative binomial random variates."""
def rnorm(n: ArrayLike, mean: ArrayLike = 0, sd: ArrayLike = 1, *, seed: Seed = None) -> Array: """Return the normal random variates; see `severities.Normal`."""
def rparalogis(n: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the paralogistic random variates; see `severities.Paralogistic`."""
def rpareto(n: ArrayLike, shape: ArrayLike, scale: ArrayLike, *, seed: Seed = None) -> Array: """Return the Pareto random variates; see `severities.Pareto`."""
def rpareto1(n: ArrayLike, shape: ArrayLike, min: ArrayLike, *, seed: Seed = None) -> Array: """Return the single-parameter Pareto random variates; see `severities.Pareto1`."""
def rpareto2(n: ArrayLike, min: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the Pareto II random variates; see `severities.Pareto2`."""
def rpareto3(n: ArrayLike, min: ArrayLike, shape: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the Pareto III random variates; see `severities.Pareto3`."""
def rpareto4(n: ArrayLike, min: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the Pareto IV random variates; see `severities.Pareto4`."""
def rphtype(n: ArrayLike, prob: ArrayLike, rates: ArrayLike, *, seed: Seed = None) -> Array: """Return the phase-type random variates; see `severities.PhaseType`."""
def rpois(n: ArrayLike, lambda_: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the Poisson random variates."""
def rpoisinvgauss(n: ArrayLike, mean: ArrayLike, shape: ArrayLike = 1.0, dispersion: ArrayLike | None = None, *, seed: Seed = None) -> NDArray[np.int64]: """Return the Poisson-inverse Gaussian random variates."""
def rtrbeta(n: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, shape3: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the transformed beta random variates; see `severities.TransformedBeta`."""
def rtrgamma(n: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, rate: ArrayLike = 1.0, scale: ArrayLike | None = None, *, seed: Seed = None) -> Array: """Return the transformed gamma random variates; see `severities.TransformedGamma`."""
def runif(n: ArrayLike, min: ArrayLike = 0, max: ArrayLike = 1, *, seed: Seed = None) -> Array: """Return the uniform random variates; see `severities.Uniform`."""
def rweibull(n: ArrayLike, shape: ArrayLike, scale: ArrayLike = 1, *, seed: Seed = None) -> Array: """Return the Weibull random variates; see `severities.Weibull`."""
def rzmbinom(n: ArrayLike, size: ArrayLike, prob: ArrayLike, p0: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the zero-modified binomial random variates."""
def rzmgeom(n: ArrayLike, prob: ArrayLike, p0: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the zero-modified geometric random variates."""
def rzmlogarithmic(n: ArrayLike, prob: ArrayLike, p0: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the zero-modified logarithmic random variates."""
def rzmnbinom(n: ArrayLike, size: ArrayLike, prob: ArrayLike, p0: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the zero-modified negative binomial random variates."""
def rzmpois(n: ArrayLike, lambda_: ArrayLike, p0: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the zero-modified Poisson random variates."""
def rztbinom(n: ArrayLike, size: ArrayLike, prob: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the zero-truncated binomial random variates."""
def rztgeom(n: ArrayLike, prob: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the zero-truncated geometric random variates."""
def rztnbinom(n: ArrayLike, size: ArrayLike, prob: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the zero-truncated negative binomial random variates."""
def rztpois(n: ArrayLike, lambda_: ArrayLike, *, seed: Seed = None) -> NDArray[np.int64]: """Return the zero-truncated Poisson random variates."""
dlgompertz = dinvweibull
dpearson6 = dtrbeta
dpig = dpoisinvgauss
levlgompertz = levinvweibull
levpearson6 = levtrbeta
mlgompertz = minvweibull
mpearson6 = mtrbeta
plgompertz = pinvweibull
ppearson6 = ptrbeta
ppig = ppoisinvgauss
qlgompertz = qinvweibull
qpearson6 = qtrbeta
qpig = qpoisinvgauss
rlgompertz = rinvweibull
rpearson6 = rtrbeta
rpig = rpoisinvgauss
