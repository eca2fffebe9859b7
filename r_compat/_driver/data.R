# Watching the functions of claims data and the fits. Their calls are recorded with the topic "data".

DATA_METHODS <- c(
  paste0(c("mean", "var", "sd", "quantile", "summary", "hist", "ogive", "elev", "emm"), ".grouped.data"),
  paste0(c("ogive", "elev", "emm"), ".default")
)
DATA_FUNCTIONS <- list(
  actuar = c("grouped.data", "mde"),
  fitdistrplus = c("fitdist", "fitdistcens", "gofstat"),
  stats = c("ecdf", "stepfun")
)
# Arguments that change how a search runs or what is shown, and not what is asked for.
NOT_ASKED <- c(
  "optim.method", "control", "silent", "keepdata", "keepdata.nb", "memp", "checkstartfix", "hessian",
  "fitnames", "discrete", "names", "row.names", "check.rows", "check.names", "ties"
)

watch_data <- function(package) {
  namespace <- asNamespace(package)
  attached <- paste0("package:", package)
  # R's own packages go on using the plain ecdf and stepfun.
  places <- c(if (package != "stats") namespace, if (attached %in% search()) as.environment(attached))
  for (name in DATA_FUNCTIONS[[package]]) {
    f <- watched(namespace[[name]], name)
    for (place in places) {
      unlockBinding(name, place)
      assign(name, f, place)
      lockBinding(name, place)
    }
  }
  for (name in if (package == "actuar") intersect(DATA_METHODS, names(namespace))) {
    generic <- sub("[.].*", "", name)
    registerS3method(generic, sub("^[a-z]+[.]", "", name), watched(namespace[[name]], name), namespace)
  }
}

is_data_call <- function(name) name %in% c(DATA_METHODS, unlist(DATA_FUNCTIONS))

enter_data <- function(watch, name, frame, caller, call) {
  formal <- names(formals(sys.function(Position(function(x) identical(x, frame), sys.frames()))))
  if (name %in% DATA_METHODS) {
    call[[1]] <- as.name(name <- sub("[.].*", "", name))
  }
  # A histogram's labels may refer to variables that it has yet to make.
  arguments <- given(frame, if (name == "hist") "x" else setdiff(formal, "..."))
  dots <- if ("..." %in% formal && name != "hist") eval(quote(list(...)), frame)
  if (length(dots) && is.null(names(dots))) names(dots) <- rep("", length(dots))
  arguments <- c(arguments, dots)
  arguments <- arguments[!names(arguments) %in% NOT_ASKED]
  watch$event <- list(
    event = "call", topic = "data", name = name, line = current_line(caller), text = call_text(call, name)
  )
  watch$details <- function(event, value) {
    if (name == "grouped.data") names(arguments)[!names(arguments) %in% formal] <- ""
    if (!is.null(arguments[["distr"]])) refuse_own_family(arguments[["distr"]], caller)
    # fitdistrplus tries invalid parameters on purpose, and hides the warning.
    if (name %in% DATA_FUNCTIONS$fitdistrplus) event$warnings <- setdiff(event$warnings, "NaNs produced")
    event$labels <- as.list(names(arguments))
    event$values <- unname(lapply(arguments, portable))
    c(event, if (is.null(event$error)) data_outcome(name, value))
  }
  watch
}

refuse_own_family <- function(distr, caller) {
  stopifnot(`the family is not given by name` = is.character(distr))
  density <- paste0("d", distr)
  stopifnot(`the family is the script's own` = is_original(get0(density, caller), density))
}

# An argument as data.
portable <- function(x) {
  if (inherits(x, "grouped.data")) {
    columns <- unclass(x)
    right <- endsWith(as.character(columns[[1]])[1], "]")
    list(kind = "grouped", columns = c(list(x[, 1]), unname(columns[-1])), right = right)
  } else if (inherits(x, "fitdist")) {
    refuse_own_family(x$distname, globalenv())
    stopifnot(`the fit has not kept its data` = length(x$data) == x$n)
    held <- c(as.list(x$estimate), x$fix.arg)
    list(kind = "fit", data = x$data, distr = x$distname, held = held, weights = x$weights)
  } else if (is.function(x)) {
    name <- Find(function(name) is_original(x, name), translatable)
    stopifnot(`a function that it takes is the script's own` = !is.null(name))
    list(kind = "function", name = name)
  } else if (is.matrix(x) || (is.data.frame(x) && !all(c("left", "right") %in% names(x)))) {
    list(kind = "matrix", columns = unname(lapply(as.data.frame(x), portable)))
  } else if (is.list(x)) {
    list(kind = "list", items = lapply(x, portable))
  } else {
    stopifnot(`an argument is neither a number nor text` = is.atomic(x) && !is.factor(x))
    if (is.character(x)) x[1] else x
  }
}

data_outcome <- function(name, value) {
  if (name %in% c("fitdist", "fitdistcens")) {
    return(list(value = as.numeric(value$estimate), estimated = as.list(names(value$estimate))))
  }
  if (name == "gofstat") {
    return(list(value = as.numeric(rbind(value$ks, value$cvm, value$ad, value$chisq))))
  }
  if (!is.function(value)) {
    return(list(value = figures_of(value)))
  }
  at <- stats::knots(value)
  at <- unique(at[is.finite(at)])
  at <- at[seq(1, length(at), by = 1 + length(at) %/% 100)]
  at <- sort(c(at, at[-1] - diff(at) / 2, max(at) + abs(max(at)) / 4))
  list(value = figures_of(value, at), at = at)
}
