# What r_compat asks of R. These functions live in a private environment, and get values as data.

# Call a function of this file. Warnings and errors are returned, and never reach the console.
attempt <- function(name, arguments) {
  warned <- list()
  outcome <- tryCatch(
    withCallingHandlers(
      list(value = keeping_seed(do.call(name, arguments, quote = TRUE))),
      warning = function(w) {
        warned[[length(warned) + 1]] <<- conditionMessage(w)
        invokeRestart("muffleWarning")
      },
      message = function(m) invokeRestart("muffleMessage")
    ),
    error = function(e) list(error = conditionMessage(e))
  )
  c(outcome, list(warnings = unique(warned)))
}

load_actuar <- function() {
  loadNamespace("actuar")
  versions()
}

lookup <- function(name) {
  for (package in c("actuar", "stats")) {
    if (name %in% getNamespaceExports(package)) {
      return(getExportedValue(package, name))
    }
  }
  get(name, baseenv(), mode = "function")
}

# Arguments go in by name, so that R's messages and call attributes do not hold whole vectors.
invoke <- function(name, arguments) {
  symbols <- lapply(stats::setNames(nm = names(arguments)), as.name)
  scope <- list2env(arguments, parent = baseenv())
  assign(name, lookup(name), scope)
  eval(as.call(c(as.name(name), symbols)), scope)
}

numbers <- function(name, arguments) {
  if (!is.null(arguments$rates)) {
    arguments$rates <- matrix(arguments$rates, length(arguments$prob), byrow = TRUE)
  }
  as.numeric(invoke(name, arguments))
}

draws <- function(name, arguments, seed) {
  set.seed(seed)
  numbers(name, arguments)
}

covered <- function(terms, x, parameters) {
  scope <- new.env(parent = baseenv())
  for (role in intersect(c("pdf", "cdf"), names(terms))) {
    assign(terms[[role]], lookup(terms[[role]]), scope)
    terms[[role]] <- as.name(terms[[role]])
  }
  f <- eval(as.call(c(actuar::coverage, terms)), scope)
  as.numeric(do.call(f, c(list(x), parameters), envir = scope))
}

with_measures <- function(result) c(describe(result), list(measures = risk_measures(result)))

aggregate <- function(arguments) with_measures(invoke("aggregateDist", arguments))

approximation <- function(arguments, x) {
  result <- invoke("aggregateDist", arguments)
  c(with_measures(result), list(cdf = as.numeric(suppressWarnings(result(x)))))
}

# Discretize in two passes: the first finds the points that R asks about, and the second answers.
discretize_with <- function(grid, cdf, lev) {
  actuar::discretize(cdf(x), grid$from, grid$to, grid$step, grid$method, lev(x))
}

discretize_points <- function(grid) {
  asked <- list(cdf = numeric(), lev = numeric())
  recorder <- function(role) {
    function(x) {
      asked[[role]] <<- c(asked[[role]], x)
      numeric(length(x))
    }
  }
  discretize_with(grid, recorder("cdf"), recorder("lev"))
  asked
}

discretize_values <- function(grid, points, values) {
  table <- function(role) function(x) values[[role]][match(x, points[[role]])]
  discretize_with(grid, table("cdf"), table("lev"))
}

# P(N = 0), ..., P(N = last) for a count that R's recursion lacks.
count_probabilities <- function(count, last) {
  n <- 0:last
  p <- with(count$parameters, switch(count$family,
    poisson = stats::dpois(n, lambda),
    binomial = stats::dbinom(n, size, prob),
    geometric = stats::dgeom(n, prob),
    `negative binomial` = if (is.null(count$parameters$mu)) {
      stats::dnbinom(n, size, prob)
    } else {
      stats::dnbinom(n, size, mu = mu)
    },
    logarithmic = actuar::dlogarithmic(n, prob),
    `poisson inverse gaussian` = actuar::dpoisinvgauss(n, mean, shape),
    extended = extended_probabilities(n, alpha, k, q),
    table = c(probabilities, numeric(last + 1))[n + 1]
  ))
  if (count$first > 0) {
    below <- seq_len(min(count$first, last + 1))
    kept <- if (sum(p[below]) < 0.5) 1 - sum(p[below]) else sum(rest_of(count, last))
    p <- replace(p, below, 0) / kept
  }
  head <- count$head
  c(head, (1 - sum(head)) * p[n >= length(head)])[n + 1]
}

# The probabilities from the truncation point on, far enough for a tail that holds under a half.
rest_of <- function(count, last) {
  whole <- utils::modifyList(count, list(first = 0, head = numeric()))
  count_probabilities(whole, max(last, 1e5))[-seq_len(count$first)]
}

# The counts on k, k + 1, ... with P(n) / P(n - 1) = q (alpha + n - 1) / n.
extended_probabilities <- function(n, alpha, k, q) {
  last <- max(n, if (q < 1) k + min(50 / (1 - q), 1e7))
  m <- k + seq_len(max(last - k, 0))
  weights <- cumprod(c(1, q * (alpha + m - 1) / m))
  total <- if (q < 1) sum(rev(weights)) else k / -alpha
  c(numeric(k), weights / total)[n + 1]
}

convolution <- function(count, last, severity, step) {
  aggregate(list(
    method = "convolution", model.freq = count_probabilities(count, last),
    model.sev = severity, x.scale = step
  ))
}

# A sampler is one of R's generators with its parameters, or values that were drawn beforehand.
sampler <- function(source) {
  used <- 0
  draw <- function(n) {
    if (!is.null(source$name)) {
      return(numbers(source$name, c(list(n = n), source$parameters)))
    }
    used <<- used + n
    source$values[used - n + seq_len(n)]
  }
  if (!is.null(source)) as.expression(list(y = as.call(list(draw))))
}

simulation <- function(count, severity, years, seed) {
  set.seed(seed)
  with_measures(actuar::aggregateDist("simulation", sampler(count), sampler(severity), nb.simul = years))
}

model_draws <- function(name, arguments, sources, seed) {
  set.seed(seed)
  models <- lapply(sources, function(source) unname(sampler(source)))
  if (name == "rmixture") {
    return(as.numeric(actuar::rmixture(arguments$n, arguments$probs, do.call(c, models))))
  }
  count <- models[[1]][[1]][[1]]
  severity <- models[[2]][[1]][[1]]
  as.numeric(actuar::rcompound(arguments$n, count(), severity()))
}

# An object that actuar's methods accept.
build <- function(parts) {
  if (!is.null(parts$moments)) {
    return(invoke("aggregateDist", parts))
  }
  result <- stats::approxfun(
    parts$knots, parts$cdf,
    method = "constant", yleft = 0, yright = parts$beyond, f = 0, ties = "ordered"
  )
  assign("fs", parts$probabilities, environment(result))
  assign("x.scale", parts$step, environment(result))
  structure(
    result,
    class = c("aggregateDist", "ecdf", "stepfun", "function"),
    comment = parts$label, call = quote(r_compat.to_r())
  )
}

generic <- function(name, parts, arguments) {
  result <- build(parts)
  variance <- function() {
    if (!is.null(parts$moments)) {
      return(environment(result)$variance)
    }
    sum((stats::knots(result) - mean(result))^2 * diff(result))
  }
  as.numeric(switch(name,
    cdf = result(arguments$x),
    summary = summarise(result),
    var = variance(),
    sd = sqrt(variance()),
    do.call(lookup(name), c(list(result), arguments))
  ))
}

# A result, a vector or a list of them, as plain lists.
unpack <- function(x) {
  if (inherits(x, "aggregateDist") || (is.numeric(x) && length(dim(x)) <= 1)) {
    return(describe(x))
  }
  if (!is.list(x) || is.data.frame(x)) {
    stop(sprintf("it holds an object of class %s", class(x)[1]))
  }
  list(kind = "list", items = unname(lapply(x, unpack)), names = as.list(names(x)))
}

read <- function(path) unpack(readRDS(path))
