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
