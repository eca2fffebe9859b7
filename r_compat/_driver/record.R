# Watching actuar. Each function keeps its own frame and arguments, and only gains a report on entry
# and on exit, so that its arguments are evaluated once and where they always are.

state <- list2env(list(
  lines = c(0, 0), error_line = 0, draws = 0, busy = FALSE, probing = FALSE, solving = 0, inside = 0,
  results = new.env(), made = new.env(), variables = list()
))
UNFINISHED <- new.env()

# Put change(f) wherever the script or actuar would find the function f.
replace_function <- function(name, change) {
  namespace <- asNamespace("actuar")
  original <- get0(name, as.environment("package:actuar"), mode = "function")
  if (is.null(original)) {
    return()
  }
  f <- change(original)
  attached <- lapply(c("package:actuar", "package:stats"), as.environment)
  for (place in c(namespace, parent.env(namespace), asNamespace("stats"), attached, baseenv())) {
    if (identical(get0(name, place, inherits = FALSE), original)) {
      unlockBinding(name, place)
      assign(name, f, place)
      lockBinding(name, place)
    }
  }
}

watch_actuar <- function() {
  namespace <- asNamespace("actuar")
  for (name in c("discretize", "discretise", "aggregateDist")) {
    replace_function(name, function(f) watched(f, sub("ise$", "ize", name)))
  }
  for (name in c("quantile", "VaR", "CTE", "mean", "diff", "summary")) {
    method <- utils::getS3method(name, "aggregateDist", envir = namespace)
    registerS3method(name, "aggregateDist", watched(method, name), namespace)
  }
  method <- watched(function(Fn, ...) NextMethod(), "knots")
  registerS3method("knots", "aggregateDist", method, asNamespace("stats"))
  watch_actuarial()
  watch_functions()
  for (package in names(DATA_FUNCTIONS)) {
    setHook(packageEvent(package, "onLoad"), function(name, ...) watch_data(name))
    if (isNamespaceLoaded(package)) watch_data(package)
  }
}

nest <- function(step) state$inside <- state$inside + step

watched <- function(f, name) {
  body(f) <- bquote({
    .watch <- .(enter)(.(name), environment(), parent.frame(), sys.call())
    .(nest)(1)
    on.exit({
      .(nest)(-1)
      .value <- returnValue(.(UNFINISHED))
      if (!identical(.value, .(UNFINISHED))) {
        return(.(leave)(.watch, .value))
      }
    })
    withCallingHandlers(
      .(body(f)),
      warning = function(w) .watch$warnings <- c(.watch$warnings, conditionMessage(w)),
      error = function(e) .(report)(.watch, error = conditionMessage(e))
    )
  })
  f
}

# Calls that R makes for itself, to plot or to find a CTE, are not the script's.
is_scripts <- function(caller) {
  !state$busy && !environmentName(topenv(caller)) %in% c("actuar", "fitdistrplus", "stats", "graphics")
}

# The recorder's own work must not be recorded, print anything, or use up random numbers.
quietly <- function(code) {
  before <- state$busy
  state$busy <- TRUE
  on.exit(state$busy <- before)
  keeping_seed(suppressWarnings(code))
}

# The lines of the script's function or top-level statement whose environment this is, if any.
lines_of <- function(caller) {
  if (identical(caller, globalenv())) {
    return(state$lines)
  }
  frame <- Position(function(frame) identical(frame, caller), sys.frames())
  place <- if (!is.na(frame)) attr(sys.function(frame), "srcref")
  if (identical(attr(place, "srcfile"), source_file)) place[c(1, 3)]
}

# An argument is evaluated inside the function that it is passed to, but belongs to its caller.
current_line <- function(caller = NULL) {
  home <- lines_of(caller)
  for (call in rev(sys.calls())) {
    place <- attr(call, "srcref")
    if (!is.null(place) && identical(attr(place, "srcfile"), source_file) &&
      (is.null(home) || (place[1] >= home[1] && place[1] <= home[2]))) {
      return(place[1])
    }
  }
  c(home, state$lines)[1]
}

call_text <- function(call, name) {
  if (is.function(call[[1]]) || endsWith(deparse(call[[1]], nlines = 1), ".aggregateDist")) {
    call[[1]] <- as.name(name)
  }
  trimws(deparse(call, width.cutoff = 200, nlines = 3))
}

# The values of those of these arguments that the caller gave.
given <- function(frame, names) {
  present <- Filter(function(name) exists(name, frame, inherits = FALSE), names)
  supplied <- Filter(function(name) !eval(call("missing", as.name(name)), frame), present)
  Filter(Negate(is.null), mget(supplied, frame))
}

enter <- function(name, frame, caller, call) {
  watch <- new.env()
  if (!is_scripts(caller)) {
    return(watch)
  }
  if (name %in% MODEL_FUNCTIONS) {
    return(enter_model(watch, name, frame, caller, call))
  }
  if (is_data_call(name)) {
    return(enter_data(watch, name, frame, caller, call))
  }
  if (is_actuarial_call(name)) {
    return(enter_actuarial(watch, name, frame, caller, call))
  }
  event <- list(event = "call", name = name, line = current_line(caller), text = call_text(call, name))
  if (name == "discretize") {
    event$arguments <- given(frame, c("from", "to", "step", "method", "by", "xlim"))
    watch$functions <- eval(quote(list(cdf = substitute(cdf), lev = substitute(lev))), frame)
  } else if (name == "aggregateDist") {
    own <- c("method", "model.freq", "model.sev", "p0", "x.scale", "convolve", "moments", "nb.simul", "tol", "maxit")
    event$arguments <- c(given(frame, own), eval(quote(list(...)), frame))
  } else {
    watch$subject <- given(frame, c("x", "object", "Fn"))[[1]]
    event$arguments <- given(frame, c("probs", "conf.level", "smooth"))
  }
  watch$caller <- caller
  watch$event <- event
  watch
}

leave <- function(watch, value) {
  if (!is.null(watch$terms)) {
    return(watched_values(value, "coverage", watch$terms))
  }
  report(watch, value)
  if (is.function(value) && any(watch$event$name == c("aggregateDist", "ruin", "adjCoef"))) with_report(value) else value
}

report <- function(watch, value = NULL, error = NULL) {
  if (is.null(watch$event)) {
    return()
  }
  event <- c(watch$event, list(error = error, warnings = as.list(unique(watch$warnings))))
  emit(quietly(tryCatch(details(watch, event, value), error = function(e) {
    c(event[c("event", "name", "line", "text", "error")], list(unrecorded = conditionMessage(e)))
  })))
}

details <- function(watch, event, value) {
  if (!is.null(watch$details)) {
    return(watch$details(event, value))
  }
  arguments <- lapply(event$arguments, function(argument) {
    if (is.expression(argument)) {
      return(sampler_of(argument, watch$caller))
    }
    stopifnot(`an argument is neither a number nor text` = is.atomic(argument))
    if (is.factor(argument)) as.character(argument) else if (is.character(argument)) argument[1] else argument
  })
  finished <- is.null(event$error)
  if (event$name == "discretize") {
    arguments <- c(arguments, discretized_functions(watch, arguments))
    if (finished) event$value <- as.numeric(value)
  } else if (event$name == "aggregateDist") {
    if (finished) event$value <- c(register(value), list(measures = risk_measures(value)))
    if (identical(event$value$kind, "moments")) {
      event$value$cdf <- value(arguments$moments[1] + sqrt(arguments$moments[2]) * (-16:32) / 4)
    }
  } else {
    event$subject <- register(watch$subject)
    if (finished) event$value <- as.numeric(if (event$name == "summary") summarise(watch$subject) else value)
  }
  event["arguments"] <- list(if (length(arguments)) arguments)
  event
}

discretized_functions <- function(watch, arguments) {
  from <- c(arguments[["from"]], arguments[["xlim"]][1])[1]
  to <- c(arguments[["to"]], arguments[["xlim"]][2])[1]
  step <- c(arguments[["by"]], arguments[["step"]], 1)[1]
  method <- match.arg(c(arguments[["method"]], "upper")[1], c("upper", "lower", "rounding", "unbiased"))
  inner <- seq(from + if (method == "rounding") step / 2 else 0, to, by = step)
  points <- unique(c(from, inner, to))
  roles <- if (method == "unbiased") c("cdf", "lev") else "cdf"
  lapply(watch$functions[roles], function_of_x, watch$caller, points)
}

# A result's number, with its description the first time that it is met. A result is known by its
# environment, which is kept so that no other can take its address.
register <- function(result) {
  key <- format.default(environment(result))
  if (!is.null(state$results[[key]])) {
    return(list(id = state$results[[key]]$id))
  }
  id <- length(state$results) + 1
  state$results[[key]] <- list(id = id, result = result)
  c(list(id = id), describe(result))
}

# A result that reports its own evaluations. Outside an audit, it is the same function as before.
with_report <- function(result) {
  kept <- attributes(result)
  body(result) <- bquote({
    .value <- .(body(result))
    if (is.function(.report <- getOption("r_compat.evaluated"))) {
      .report(sys.function(), .(as.name(names(formals(result))[1])), .value, parent.frame(), sys.call())
    }
    .value
  })
  attributes(result) <- kept
  result
}

evaluated <- function(result, x, value, caller, call) {
  if (is_scripts(caller) && inherits(result, c("ruin", "adjCoef"))) {
    actuarial_evaluated(result, x, value, parent.frame(), caller, call)
  } else if (is_scripts(caller)) {
    event <- list(event = "call", name = "cdf", line = current_line(caller), text = call_text(call, "Fs"))
    event$arguments <- list(x = as.numeric(x))
    report(list(event = event, subject = result), value)
  }
}
