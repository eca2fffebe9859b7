# Any R value as plain lists, which _values.py reads. An object is given by its figures.

blobs <- list2env(list(count = 0))

# A long vector goes to a file of its own.
packed <- function(x) {
  x <- as.numeric(x)
  if (length(x) <= 500) {
    return(x)
  }
  blobs$count <- blobs$count + 1
  name <- paste0("numbers", blobs$count)
  writeBin(x, file.path(work, name), endian = "little")
  list(`@` = name)
}

texts <- function(x) {
  if (!is.null(x)) lapply(unname(as.character(x)), function(text) if (!is.na(text)) text)
}

# The solvers return lists without a class.
class_of <- function(x) {
  if (is.object(x)) {
    return(oldClass(x)[1])
  }
  if (!is.list(x) || length(x) < 2) {
    return("")
  }
  switch(paste(names(x)[1:2], collapse = " "),
    `root f.root` = "uniroot",
    `minimum objective` = "minimum",
    `maximum objective` = "maximum",
    `par value` = if (is.null(x$counts)) "" else "optim",
    ""
  )
}

around_knots <- function(f) {
  knots <- sort(unique(stats::knots(f)))
  knots <- knots[is.finite(knots)]
  c(knots[1] - 1, (knots[-1] + knots[-length(knots)]) / 2, knots[length(knots)] + 1)
}

tabulated <- function(f, at) list(at = at, values = f(at))

at_knots <- function(f) c(tabulated(f, around_knots(f)), list(knots = stats::knots(f)))

credibility_figures <- function(x) {
  if (is.null(x$adj.models)) {
    variances <- if (is.null(x$iterative)) x$unbiased else x$iterative
    premiums <- unlist(if (inherits(x, "summary.cm")) x[["premiums"]] else stats::predict(x))
    return(list(premiums = premiums, variances = variances))
  }
  coefficients <- sapply(x$adj.models, stats::coef)
  if (!is.null(x$transition)) coefficients <- solve(x$transition, coefficients)
  list(coefficients = coefficients, premiums = unlist(x[["premiums"]]))
}

FIGURES <- list(
  aggregateDist = function(x) {
    found <- describe(x)
    if (found$kind == "moments") {
      return(tabulated(x, found$moments[1] + sqrt(found$moments[2]) * (-2:12) / 2))
    }
    found[c("knots", "probabilities")]
  },
  summary.aggregateDist = function(x) list(values = summarise(structure(x, class = class(x)[-1]))),
  ecdf = at_knots,
  stepfun = at_knots,
  ogive = at_knots,
  elev = function(x) tabulated(x, around_knots(x)[-1]),
  ruin = function(x) tabulated(x, c(0, 10^(-2:6))),
  adjCoef = function(x) if (is.function(x)) tabulated(x, environment(x)$x) else list(values = x),
  grouped.data = function(x) list(boundaries = x[, 1], counts = unlist(unclass(x)[-1])),
  histogram = function(x) x[c("breaks", "counts")],
  mde = function(x) list(estimate = x$estimate, distance = x$distance),
  fitdist = function(x) x[c("estimate", "loglik")],
  cm = credibility_figures,
  bayes = credibility_figures,
  summary.cm = credibility_figures,
  portfolio = function(x) {
    cells <- Filter(function(claims) !anyNA(claims), t(x$data))
    list(numbers = lengths(cells), amounts = unlist(cells))
  },
  eigen = function(x) list(values = Mod(x$values)),
  integrate = function(x) x["value"],
  uniroot = function(x) x["root"],
  minimum = function(x) list(x = x$minimum, fun = x$objective),
  maximum = function(x) list(x = x$maximum, fun = -x$objective),
  optim = function(x) list(x = x$par, fun = x$value, hessian = x$hessian)
)
PLAIN_CLASSES <- c("", "factor", "ordered", "table", "summaryDefault", "AsIs", "noquote", "numeric", "integer", "summary.ogive")

encode <- function(x) {
  class <- class_of(x)
  other <- list(type = if (is.function(x)) "function" else "other", class = class)
  if (is.null(x)) {
    return(list(type = "null"))
  }
  if (class %in% names(FIGURES)) {
    figures <- tryCatch(lapply(suppressWarnings(FIGURES[[class]](x)), packed), error = function(e) NULL)
    return(if (is.null(figures)) other else list(type = "object", class = class, figures = figures))
  }
  if (is.data.frame(x)) {
    rows <- attr(x, "row.names")
    return(list(
      type = "frame", items = unname(lapply(x, encode)), names = texts(names(x)),
      rows = if (is.character(rows)) texts(rows)
    ))
  }
  if (!class %in% PLAIN_CLASSES || length(dim(x)) > 2 || is.raw(x) || !(is.atomic(x) || is.list(x))) {
    return(other)
  }
  shape <- list(names = texts(names(x)))
  if (is.matrix(x)) shape <- list(dim = dim(x), rows = texts(rownames(x)), names = texts(colnames(x)))
  if (is.list(x)) {
    return(c(list(type = "list", items = lapply(seq_along(x), function(i) encode(x[[i]]))), shape))
  }
  data <- if (is.factor(x) || is.character(x)) texts(x) else packed(if (is.complex(x)) rbind(Re(c(x)), Im(c(x))) else x)
  mode <- if (is.factor(x)) "factor" else typeof(x)
  c(list(type = "vector", class = class, mode = mode, data = data, levels = texts(levels(x))), shape)
}
