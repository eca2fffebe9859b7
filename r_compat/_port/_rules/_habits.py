"""What is known of a function's result without running it."""

from r_compat._port._rules._distributions import GENERATORS, OTHERS, POINTWISE
from r_compat._port._rules._maths import ELEMENTWISE, FLOATING
from r_compat._port._rules._table import words

HABITS = {
    # The result is as long as the longest argument.
    "elementwise": ELEMENTWISE
    | {name for name in POINTWISE | OTHERS if not name.endswith("phtype")}
    | words(
        """round signif log pmin pmax ifelse is.na as.character as.integer as.numeric nchar toupper
        tolower substr format formatC sprintf unname choose beta"""
    ),
    # It is an array even when it has one entry.
    "vector": words(
        """: c seq seq.int seq_len seq_along rep rep_len numeric integer character logical vector
        which unique sort order rev cumsum cumprod cummax cummin diff diffinv head tail scan table
        tapply sapply vapply mapply replicate apply unlist append knots rank rowSums colSums
        rowMeans colMeans setdiff union intersect names colnames rownames levels discretize
        discretise rcompound rcomppois rmixture fft convolve na.omit tabulate predict coef"""
    ),
    "number": words("sum prod min max mean median var sd length nrow ncol any all && ||"),
    "float": FLOATING
    | POINTWISE
    | words("log mean var sd prod numeric discretize discretise knots diffinv scan"),
    "random": {*GENERATORS, "sample", "rt"},
    # pyactuar has a function of the same name and arguments.
    "mirrored": {*POINTWISE, "VaR", "CTE", "TVaR"},
}
