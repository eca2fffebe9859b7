# What r_compat asks of R about ruin, credibility and hierarchical portfolios.

ruin_values <- function(arguments, u, survival) {
  for (role in c("par.claims", "par.wait")) {
    given <- arguments[[role]]
    if (!is.null(given[["rates"]])) {
      arguments[[role]]$rates <- matrix(given$rates, length(given$prob), byrow = TRUE)
    }
  }
  as.numeric(invoke("ruin", arguments)(u, survival = survival))
}

# adjCoef takes expressions in x and the retention y, but for the premium only a name,
# which it looks for both here and in the workspace.
adjustment <- function(functions, arguments, retentions) {
  for (role in setdiff(names(functions), "premium.rate")) {
    variables <- c("x", if (length(retentions) && role != "mgf.wait") "y")
    arguments[[role]] <- as.call(c(functions[[role]], lapply(variables, as.name)))
  }
  if (!is.null(functions$premium.rate)) {
    .r_compat_premium <- function(y) functions$premium.rate(y)
    assign(".r_compat_premium", .r_compat_premium, globalenv())
    on.exit(rm(".r_compat_premium", envir = globalenv()))
    arguments$premium.rate <- quote(.r_compat_premium)
  }
  result <- do.call(actuar::adjCoef, arguments)
  as.numeric(if (is.function(result)) result(retentions) else result)
}

interpolated <- function(x, y, at) stats::approx(x, y, at, rule = 2)$y

# The figures of a credibility model: its variances, its premiums, and a row for each node.
credibility <- function(labels, ratios, weights, design, options) {
  ratios <- matrix(ratios, length(labels[[1]]))
  periods <- seq_len(ncol(ratios))
  data <- data.frame(labels, r = ratios, w = matrix(weights, nrow(ratios)))
  terms <- Reduce(function(a, b) paste(a, b, sep = ":"), names(labels), accumulate = TRUE)
  arguments <- list(
    stats::reformulate(terms), quote(data),
    ratios = length(labels) + periods, weights = length(labels) + ncol(ratios) + periods
  )
  if (is.null(design)) {
    return(cm_figures(do.call(actuar::cm, c(arguments, options))))
  }
  regression <- list(
    regformula = stats::reformulate(names(design$known), intercept = design$intercept),
    regdata = data.frame(design$known)
  )
  fit <- do.call(actuar::cm, c(arguments, regression, options))
  cm_figures(fit, data.frame(design$wanted))
}

bayes <- function(x, arguments) cm_figures(do.call(actuar::cm, c(list("bayes", x), arguments)))

# A model for each level. R passes n, and the values of the levels that a model needs.
level_models <- function(levels, models) {
  if (is.null(models)) {
    return(NULL)
  }
  as.expression(lapply(stats::setNames(nm = levels), function(level) {
    model <- models[[level]]
    needs <- lapply(stats::setNames(nm = as.character(model$needs)), as.name)
    # R cannot have a level without a model above one that has.
    as.call(c(if (is.null(model)) function(n) numeric(n) else model$draw, needs))
  }))
}

# Simulate with values that were drawn beforehand, and note which parameters each draw was given.
replayed <- function(nodes, frequency, severity, weights) {
  asked <- list()
  replaying <- function(models) {
    if (is.null(models)) {
      return(NULL)
    }
    level_models(names(nodes), lapply(models, function(model) {
      model$draw <- function(n, ...) {
        asked[[model$key]] <<- as.numeric(unlist(lapply(list(...), rep_len, n)))
        model$values[seq_len(n)]
      }
      model
    }))
  }
  book <- actuar::simul(nodes, replaying(frequency), replaying(severity), weights)
  list(book = book, asked = asked)
}

portfolio <- function(...) {
  run <- replayed(...)
  cells <- Filter(function(claims) !anyNA(claims), t(run$book$data))
  list(asked = run$asked, numbers = as.numeric(lengths(cells)), amounts = as.numeric(unlist(cells)))
}

# One of R's tables of a portfolio, row by row.
portfolio_table <- function(parts, name, arguments) {
  book <- do.call(replayed, parts)$book
  for (key in intersect("by", names(arguments))) arguments[[key]] <- unlist(arguments[[key]])
  python <- arguments$FUN
  if (!is.null(python)) arguments$FUN <- quote(python)
  table <- do.call(lookup(name), c(list(if (name == "unroll") book$data else book), arguments))
  table_figures(table)
}

unrolled <- function(cells, rows, bycol) {
  cells <- lapply(cells, function(cell) if (identical(is.na(cell), TRUE)) NA else cell[!is.na(cell)])
  as.numeric(t(actuar::unroll(matrix(cells, rows, byrow = TRUE), bycol, drop = FALSE)))
}

hierarchical_simulation <- function(levels, frequency, severity, years) {
  drawing <- function(models) {
    level_models(as.character(levels), if (!is.null(models)) {
      lapply(models, function(model) {
        python <- model$draw
        model$draw <- function(n, ...) do.call(python, c(list(n), unname(list(...))))
        model
      })
    })
  }
  with_measures(actuar::aggregateDist("simulation", drawing(frequency), drawing(severity), nb.simul = years))
}
