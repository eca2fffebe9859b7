# Random draws and the answers of solvers, which the proof hands to the port.

SOLVERS <- c("integrate", "uniroot", "optimize", "optim", "mde")

# A function that passes its arguments and its value to `keep`. Calls inside a solver are not kept.
listened <- function(f, name, keep) {
  force(name)
  force(keep)
  parameters <- if (name == "sample") c("x", "replace", "prob") else setdiff(names(formals(f)), c("n", "models"))
  are_missing <- as.call(c(base::c, lapply(parameters, function(name) call("missing", as.name(name)))))
  is_solver <- name %in% SOLVERS
  enter <- function(frame) {
    if (is_solver) {
      state$solving <- state$solving + 1
      return(mget("tol", frame, ifnotfound = list(0)))
    }
    # A generator may change its arguments, so they are taken first, in the order of its own.
    if (exists("n", frame, inherits = FALSE)) frame$n
    mget(parameters[!eval(are_missing, frame)], frame)
  }
  leave <- function(arguments, value) {
    if (is_solver) state$solving <- state$solving - 1
    if (!identical(value, UNFINISHED) && !state$busy && !state$probing && !state$solving) keep(name, arguments, value)
  }
  body(f) <- bquote({
    .arguments <- .(enter)(environment())
    on.exit(.(leave)(.arguments, returnValue(.(UNFINISHED))))
    .(body(f))
  })
  f
}

keep_draw <- function(name, arguments, value) {
  kept <- state$draws_made[[name]]
  if (is.null(kept)) kept <- state$draws_made[[name]] <- new.env()
  kept$count <- c(kept$count, 0)[1] + 1
  kept[[sprintf("%.0f", kept$count)]] <- list(value = value, parameters = arguments)
}

keep_answer <- function(name, arguments, value) {
  slack <- if (name == "integrate") value$abs.error else arguments$tol
  if (length(state$answers) < 20000) {
    state$answers[[length(state$answers) + 1]] <- list(name = name, slack = slack, value = value)
  }
}

listen <- function() {
  for (name in c(settings_of("generators"), "sample", "rmixture", SOLVERS, "optimise")) {
    own <- sub("ise$", "ize", name)
    replace_function(name, function(f) listened(f, own, if (own %in% SOLVERS) keep_answer else keep_draw))
  }
}

# For each generator, its draws in order, and the parameters that each was drawn with.
drawn <- function() {
  lapply(as.list(state$draws_made), function(kept) {
    calls <- unname(mget(sprintf("%d", seq_len(kept$count)), kept))
    values <- lapply(calls, `[[`, "value")
    names <- unique(unlist(lapply(calls, function(call) names(call$parameters))))
    joined <- function(parts) {
      list(sizes = packed(lengths(parts)), values = encode(c(unlist(parts, use.names = FALSE), logical())))
    }
    parameters <- lapply(stats::setNames(nm = names), function(name) {
      joined(lapply(calls, function(call) call$parameters[[name]]))
    })
    c(joined(values), list(parameters = if (length(parameters)) parameters))
  })
}

answered <- function() {
  lapply(state$answers, function(answer) {
    list(name = answer$name, slack = answer$slack, value = encode(answer$value))
  })
}
