# Watching ruin, credibility and hierarchical portfolios. Their calls have the topic "actuarial".

ACTUARIAL_FUNCTIONS <- c("ruin", "adjCoef", "cm", "rcomphierarc", "simul", "simpf", "unroll")
ACTUARIAL_METHODS <- c(
  "predict.cm", "summary.cm", paste0(c("aggregate", "frequency", "severity", "weights"), ".portfolio")
)
# The models, functions and portfolios that the script has made, in order.
actuarial_objects <- list2env(list(made = list()))

watch_actuarial <- function() {
  namespace <- asNamespace("actuar")
  places <- c(namespace, if ("package:actuar" %in% search()) as.environment("package:actuar"))
  for (name in intersect(ACTUARIAL_FUNCTIONS, names(namespace))) {
    f <- watched(namespace[[name]], name)
    for (place in places) {
      unlockBinding(name, place)
      assign(name, f, place)
      lockBinding(name, place)
    }
  }
  for (name in ACTUARIAL_METHODS) {
    parts <- strsplit(name, ".", fixed = TRUE)[[1]]
    registerS3method(parts[1], parts[2], watched(namespace[[name]], name), namespace)
  }
}

is_actuarial_call <- function(name) name %in% c(ACTUARIAL_FUNCTIONS, ACTUARIAL_METHODS)

# A function is known by its environment, as its body gains a report.
identity_of <- function(x) if (is.function(x)) environment(x) else x

remember <- function(x) {
  actuarial_objects$made <- c(actuarial_objects$made, list(identity_of(x)))
  length(actuarial_objects$made)
}

recall <- function(x) {
  id <- Position(function(made) identical(made, identity_of(x)), actuarial_objects$made, right = TRUE)
  stopifnot(`the script did not make its object with a call that was checked` = !is.na(id))
  id
}

# The arguments are taken on entry, before the function can change them.
enter_actuarial <- function(watch, name, frame, caller, call) {
  if (name %in% ACTUARIAL_METHODS) call[[1]] <- as.name(name <- sub("[.].*", "", name))
  formal <- names(formals(sys.function(Position(function(x) identical(x, frame), sys.frames()))))
  unevaluated <- switch(name,
    adjCoef = c("mgf.claim", "mgf.wait", "premium.rate", "h"),
    cm = c("ratios", "weights", "subset")
  )
  written <- lapply(stats::setNames(nm = unevaluated), function(key) {
    if (!eval(call("missing", as.name(key)), frame)) eval(call("substitute", as.name(key)), frame)
  })
  arguments <- given(frame, setdiff(formal, c("...", "echo", unevaluated)))
  if ("..." %in% formal) arguments <- c(arguments, eval(quote(list(...)), frame))
  written <- Filter(Negate(is.null), written)
  describe_call <- switch(name,
    ruin = ruin_call,
    adjCoef = adjustment_call,
    cm = cm_call,
    predict = ,
    summary = prediction_call,
    rcomphierarc = ,
    simul = ,
    simpf = simulation_call,
    unroll = unroll_call,
    table_call
  )
  watch$event <- list(
    event = "call", topic = "actuarial", name = name, line = current_line(caller), text = call_text(call, name)
  )
  watch$details <- function(event, value) c(event, describe_call(c(arguments, written), value, caller))
  watch
}

# A call of what ruin or adjCoef returned.
actuarial_evaluated <- function(result, x, value, frame, caller, call) {
  name <- if (inherits(result, "ruin")) "psi" else "R"
  event <- list(
    event = "call", topic = "actuarial", name = name, line = current_line(caller), text = call_text(call, name)
  )
  report(list(event = event, details = function(event, value) {
    arguments <- list(x = as.numeric(x), survival = isFALSE(frame[["lower.tail"]]))
    c(event, list(subject = recall(result), arguments = arguments, value = as.numeric(value)))
  }), value)
}

# In each function below, `value` is NULL if R has stopped.

ruin_call <- function(arguments, value, caller) {
  for (role in intersect(c("par.claims", "par.wait"), names(arguments))) {
    arguments[[role]] <- lapply(arguments[[role]], function(x) if (is.matrix(x)) rows_of(x) else x)
  }
  if (is.null(value)) {
    return(list(arguments = arguments))
  }
  # Whatever the unit of money, go out until R's probability has halved, or shows that it will not.
  ladder <- 10^(-12:15)
  change <- vapply(ladder, function(u) tryCatch(abs(log2(value(u) / value(0))), error = function(e) NaN), 0)
  at <- c(ladder[which(change > 0.5)], 1)[1] * c(0, 0.1, 0.3, 1, 3)
  list(arguments = arguments, id = remember(value), at = at, value = as.numeric(value(at)))
}

rows_of <- function(x) lapply(seq_len(nrow(x)), function(i) x[i, ])

adjustment_call <- function(arguments, value, caller) {
  reinsured <- !startsWith("none", c(arguments[["reinsurance"]], "none")[1])
  for (role in intersect(c("mgf.claim", "mgf.wait", "premium.rate", "h"), names(arguments))) {
    variables <- c(if (role != "premium.rate") "x", if (reinsured && role != "mgf.wait") "y")
    code <- arguments[[role]]
    if (is.null(variables)) {
      arguments[[role]] <- eval(code, caller)
      next
    }
    if (is.name(code)) code <- as.call(lapply(c(as.character(code), variables), as.name))
    tree <- translation(code, caller, lapply(stats::setNames(nm = variables), function(v) list(variable = v)))
    stopifnot(`one of its functions has no counterpart in pyactuar` = !is.null(tree))
    arguments[[role]] <- list(tree = tree, variables = as.list(variables))
  }
  if (!is.function(value)) {
    return(list(arguments = arguments, value = as.numeric(value)))
  }
  at <- seq(arguments$from, arguments$to, length.out = c(arguments[["n"]], 101)[1])
  list(arguments = arguments, id = remember(value), value = as.numeric(value(at)))
}

# A table's columns. Labels go as text if Python would sort them as R does, and otherwise as codes.
columns_of <- function(table) {
  lapply(as.list(table), function(x) {
    if (is.numeric(x) || is.logical(x)) {
      return(as.numeric(x))
    }
    x <- factor(x)
    sorted <- identical(levels(x), sort(levels(x), method = "radix")) && !anyNA(x)
    if (sorted) as.list(as.character(x)) else as.numeric(x)
  })
}

cm_call <- function(arguments, value, caller) {
  regressors <- arguments[["regdata"]]
  if (inherits(arguments$formula, "formula")) {
    data <- as.data.frame(arguments$data)
    names(data) <- make.unique(names(data))
    positions <- stats::setNames(as.list(seq_along(data)), names(data))
    for (role in intersect(c("ratios", "weights"), names(arguments))) {
      chosen <- eval(arguments[[role]], positions, caller)
      arguments[[role]] <- as.list(if (is.character(chosen)) chosen else names(data)[chosen])
    }
    if (!is.null(arguments[["subset"]])) {
      data <- data[eval(arguments[["subset"]], data, caller), , drop = FALSE]
    }
    used <- c(all.vars(arguments$formula), unlist(arguments[c("ratios", "weights")]))
    arguments$data <- columns_of(if (is.null(arguments[["ratios"]])) data else data[names(data) %in% used])
    arguments$subset <- NULL
    for (role in intersect(c("formula", "regformula"), names(arguments))) {
      arguments[[role]] <- paste(deparse(arguments[[role]]), collapse = "")
    }
    if (!is.null(regressors)) arguments$regdata <- regressor_columns(regressors)
  }
  c(list(arguments = arguments), if (!is.null(value)) list(id = remember(value), value = cm_figures(value, regressors)))
}

regressor_columns <- function(table) {
  lapply(as.list(table), function(x) if (is.numeric(x)) x else as.list(as.character(x)))
}

prediction_call <- function(arguments, value, caller) {
  fit <- arguments$object
  newdata <- if (!is.null(fit$adj.models)) arguments[["newdata"]]
  stopifnot(`a regression needs newdata` = is.null(fit$adj.models) || !is.null(newdata))
  chosen <- list(levels = as.list(arguments[["levels"]]), newdata = regressor_columns(newdata))
  list(subject = recall(fit), arguments = Filter(length, chosen), value = cm_figures(fit, newdata))
}

# The higher levels, and perhaps the weights, that each level's model mentions.
needs_of <- function(model) {
  lapply(stats::setNames(seq_along(model), names(model)), function(i) {
    intersect(all.vars(model[[i]]), c(names(model)[seq_len(i - 1)], "weights"))
  })
}

# A hierarchical model as a tree for each level that has one. A tree is NULL if it has no counterpart.
level_trees <- function(model, scope) {
  needs <- needs_of(model)
  levels <- lapply(stats::setNames(nm = names(model)), function(level) {
    if (is.call(model[[level]])) {
      bound <- lapply(c(stats::setNames(nm = needs[[level]]), .n = "n"), function(v) list(variable = v))
      tree <- translation(as.call(c(as.list(model[[level]]), n = quote(.n))), scope, bound)
      list(tree = if (!anyDuplicated(draws_in(tree))) tree, needs = as.list(needs[[level]]))
    }
  })
  list(levels = levels)
}

portfolio_parts <- function(book) {
  cells <- Filter(function(claims) !anyNA(claims), t(book$data))
  list(numbers = as.numeric(lengths(cells)), amounts = as.numeric(unlist(cells)))
}

# Simulate once more, and note each level's draws and the parameters that R gave them.
simulation_call <- function(arguments, value, caller) {
  roles <- intersect(c("model.freq", "model.sev"), names(arguments))
  if (!is.list(arguments$nodes)) {
    arguments$nodes <- list(X = arguments$nodes)
    for (role in roles) names(arguments[[role]]) <- "X"
  }
  shown <- c(arguments[setdiff(names(arguments), roles)], lapply(arguments[roles], level_trees, caller))
  if (is.null(value)) {
    return(list(arguments = shown))
  }
  drawn <- asked <- list()
  noting <- function(role, level, model) {
    force(role)
    force(level)
    force(model)
    function(n, ...) {
      values <- eval(as.call(c(as.list(model), n = n)), list(...), caller)
      drawn[[role]][level] <<- list(as.numeric(values))
      asked[[role]][level] <<- list(as.numeric(unlist(lapply(list(...), rep_len, n))))
      values
    }
  }
  for (role in roles) {
    needs <- needs_of(arguments[[role]])
    for (level in names(Filter(is.call, as.list(arguments[[role]])))) {
      draw <- noting(role, level, arguments[[role]][[level]])
      arguments[[role]][[level]] <- as.call(c(draw, lapply(stats::setNames(nm = needs[[level]]), as.name)))
    }
  }
  again <- portfolio_parts(do.call(actuar::rcomphierarc, arguments, quote = TRUE))
  list(
    arguments = shown, id = remember(value), portfolio = portfolio_parts(value),
    value = c(again, list(drawn = drawn, asked = asked))
  )
}

table_call <- function(arguments, value, caller) {
  others <- arguments[-1]
  for (key in intersect(c("by", "splitcol"), names(Filter(is.character, others)))) {
    others[[key]] <- as.list(others[[key]])
  }
  if (!is.null(others[["FUN"]])) {
    known <- list(sum = sum, mean = mean, median = stats::median)
    others$FUN <- Find(function(name) identical(match.fun(others$FUN), known[[name]]), names(known))
    stopifnot(`FUN is not sum, mean or median` = !is.null(others$FUN))
  }
  list(subject = recall(arguments[[1]]), arguments = others, value = table_figures(value))
}

unroll_call <- function(arguments, value, caller) {
  x <- arguments$x
  stopifnot(`it is not applied to a table of lists` = is.list(x) && !is.object(x))
  rows <- if (is.matrix(x)) rows_of(x) else list(x)
  arguments$x <- lapply(rows, function(row) unname(lapply(row, function(cell) as.numeric(cell[!is.na(cell)]))))
  list(arguments = arguments, value = table_figures(value))
}
