# What r_compat asks of R about claims data and fits. An object arrives as the call that makes it.

revive <- function(x) {
  if (!is.list(x)) {
    return(x)
  }
  if (is.null(x[["made_by"]])) {
    return(lapply(x, revive))
  }
  arguments <- lapply(x[["arguments"]], revive)
  f <- if (x[["made_by"]] %in% c("fitdist", "fitdistcens", "gofstat")) {
    getExportedValue("fitdistrplus", x[["made_by"]])
  } else {
    switch(x[["made_by"]],
      hist = graphics::hist,
      censored_table = censored_table,
      with_parameters = with_parameters,
      moments = return(function(x, order) mean(x^order)),
      identity = return(lookup(arguments[[1]])),
      lookup(x[["made_by"]])
    )
  }
  if (x[["made_by"]] == "mde") {
    return(do.call(f, arguments)) # it evaluates its further arguments elsewhere
  }
  # By name, since several of these functions deparse their arguments.
  symbols <- sprintf("argument%d", seq_along(arguments))
  scope <- list2env(stats::setNames(arguments, symbols), parent = baseenv())
  eval(as.call(c(f, stats::setNames(lapply(symbols, as.name), names(arguments)))), scope)
}

censored_table <- function(left, right) {
  data.frame(left = replace(left, is.nan(left), NA), right = replace(right, is.nan(right), NA))
}

# A Python function of amounts and a vector, as a function of amounts and named parameters.
with_parameters <- function(f, names) {
  names <- unlist(names)
  g <- function() f(.amounts, unlist(mget(names)))
  formals(g) <- stats::setNames(rep(alist(x = ), length(names) + 1), c(".amounts", names))
  g
}

# fitdistrplus looks for a family's functions on the search path.
with_families <- function(code) {
  if (!"package:actuar" %in% search()) {
    attachNamespace("actuar")
    on.exit(detach("package:actuar"))
  }
  utils::capture.output(value <- code)
  value
}

has_fitdistrplus <- function() as.numeric(requireNamespace("fitdistrplus", quietly = TRUE))

# The numbers in what a call returns. A function is evaluated at some points.
data_figures <- function(call, at = NULL) figures_of(revive(call), at)

figures_of <- function(x, at = NULL) {
  as.numeric(if (inherits(x, "grouped.data")) {
    c(x[, 1], unlist(unclass(x)[-1]))
  } else if (inherits(x, "histogram")) {
    c(x$breaks, x$counts, x$density)
  } else if (inherits(x, "mde")) {
    c(x$estimate, x$distance)
  } else if (is.function(x)) {
    x(at)
  } else if (is.matrix(x)) {
    t(x)
  } else {
    x
  })
}

fit_figures <- function(call, names) {
  estimate <- with_families(revive(call))$estimate
  as.numeric(unlist(estimate)[unlist(names)])
}

# The statistics of R's own fit, once it is moved to pyactuar's estimate.
gof_figures <- function(call, estimate, options) {
  with_families({
    fit <- revive(call)
    fit$estimate[names(estimate)] <- unlist(estimate)
    found <- do.call(fitdistrplus::gofstat, c(list(fit), options))
    as.numeric(c(found$ks, found$cvm, found$ad, found$chisq))
  })
}
