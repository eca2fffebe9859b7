# Results as plain lists, for the bridge and the audit alike.

describe <- function(x) {
  if (!inherits(x, "aggregateDist")) {
    return(list(kind = "vector", values = as.numeric(x), names = as.list(trimws(names(x)))))
  }
  inside <- environment(x)
  if (!inherits(x, "stepfun")) {
    moments <- unlist(mget(c("mean", "variance", "skewness"), inside, ifnotfound = list(NULL)))
    return(list(kind = "moments", moments = as.numeric(moments)))
  }
  list(
    kind = if (grepl("simulation", paste(comment(x), ""))) "sample" else "lattice",
    knots = as.numeric(inside$x),
    probabilities = as.numeric(inside$fs),
    step = as.numeric(inside$x.scale)
  )
}

# The figures that summary() prints, which it does not return.
summarise <- function(x) {
  steps <- inherits(x, "stepfun")
  ends <- if (steps) range(environment(x)$x) else c(0, NA)
  quartiles <- unname(stats::quantile(x, c(0.25, 0.5, 0.75)))
  c(ends[1], quartiles[1:2], mean(x), quartiles[3], ends[2])
}

# The figures of a credibility model. A regression needs the periods to predict.
cm_figures <- function(fit, newdata = NULL) {
  if (!is.null(fit$adj.models)) {
    premiums <- stats::predict(fit, newdata = newdata)
    return(list(variances = c(fit$unbiased, fit$iterative)[[2]], premiums = as.numeric(t(premiums))))
  }
  list(
    variances = as.numeric(if (is.null(fit$iterative)) fit$unbiased else fit$iterative),
    premiums = as.numeric(unlist(stats::predict(fit))),
    means = as.numeric(unlist(fit$means[-1])),
    weights = as.numeric(unlist(fit$weights[-1])),
    factors = as.numeric(unlist(fit$cred))
  )
}

# A table of a simulated portfolio, row by row.
table_figures <- function(table) {
  rows <- function(x) if (is.null(x)) numeric() else as.numeric(t(x))
  if (is.list(table)) c(rows(table$main), rows(table$split)) else rows(table)
}

RISK_LEVELS <- c(0.9, 0.95, 0.99, 0.995)

risk_measures <- function(x) {
  safely <- function(value, n) {
    value <- tryCatch(suppressWarnings(as.numeric(value)), error = function(e) NULL)
    if (length(value) == n) value else rep(NaN, n)
  }
  n <- length(RISK_LEVELS)
  c(safely(mean(x), 1), safely(actuar::VaR(x, RISK_LEVELS), n), safely(actuar::CTE(x, RISK_LEVELS), n))
}

versions <- function() {
  list(R = as.character(getRversion()), actuar = utils::packageDescription("actuar")$Version)
}

# Evaluate code, and put R's random numbers back as they were.
keeping_seed <- function(code) {
  before <- get0(".Random.seed", globalenv(), inherits = FALSE)
  on.exit(
    if (!is.null(before)) {
      assign(".Random.seed", before, globalenv())
    } else if (exists(".Random.seed", globalenv(), inherits = FALSE)) {
      rm(".Random.seed", envir = globalenv())
    }
  )
  code
}
