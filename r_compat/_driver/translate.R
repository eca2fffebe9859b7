# An R expression as a tree that Python can rebuild. A node is a constant, a variable, or a call of
# a function that both languages have. The user's own simple functions are inlined.

translatable <- settings_of("translatable")
# These translate only with so many arguments: log(x, 10) does not.
ARITY <- c(log = 1, pmin = 2, pmax = 2)

# Return the tree, or NULL if some part has no counterpart. `bound` maps symbols to their trees.
translation <- function(expression, scope, bound) {
  tryCatch(suppressWarnings(translate(expression, scope, bound, 0)), error = function(e) NULL)
}

translate <- function(expression, scope, bound, depth) {
  stopifnot(depth < 20)
  if (is.name(expression) && as.character(expression) %in% names(bound)) {
    return(bound[[as.character(expression)]])
  }
  head <- if (is.call(expression)) deparse(expression[[1]], nlines = 1) else ""
  parts <- as.list(expression)[-1]
  if (head == "{") {
    return(translate_block(parts, scope, bound, depth))
  }
  if (head %in% c("(", "return")) {
    return(translate(parts[[1]], scope, bound, depth))
  }
  if (!any(all.names(expression) %in% names(bound))) {
    return(constant(expression, scope))
  }
  f <- if (is.name(expression[[1]])) get(head, scope, mode = "function") else eval(expression[[1]], scope)
  if (!is.primitive(f)) parts <- as.list(match.call(f, expression))[-1]
  trees <- lapply(parts, translate, scope, bound, depth)
  name <- sub("^.*::", "", head)
  if (name %in% translatable && is_original(f, name)) {
    stopifnot(!name %in% names(ARITY) || (length(trees) == ARITY[[name]] && is.null(trees$na.rm)))
    node <- list(call = name, arguments = unname(trees), names = as.list(names(trees)))
    if (startsWith(name, "r")) node$draw <- state$draws <- state$draws + 1
    return(node)
  }
  stopifnot(!is.primitive(f), !isNamespace(environment(f)), all(names(trees) %in% names(formals(f))))
  for (unset in setdiff(names(formals(f)), names(trees))) {
    trees[[unset]] <- translate(formals(f)[[unset]], environment(f), trees, depth + 1)
  }
  translate(body(f), environment(f), trees, depth + 1)
}

translate_block <- function(statements, scope, bound, depth) {
  last <- length(statements)
  for (statement in statements[-last]) {
    stopifnot(is.call(statement), deparse(statement[[1]]) %in% c("<-", "="), is.name(statement[[2]]))
    bound[[as.character(statement[[2]])]] <- translate(statement[[3]], scope, bound, depth)
  }
  translate(statements[[last]], scope, bound, depth)
}

constant <- function(expression, scope) {
  stopifnot(!any(all.names(expression) %in% c("<-", "<<-", "=")))
  seed <- get0(".Random.seed", globalenv())
  value <- eval(expression, new.env(parent = scope))
  stopifnot(is.numeric(value) || is.logical(value), length(value) == 1)
  stopifnot(identical(seed, get0(".Random.seed", globalenv())))
  list(constant = unname(c(value)))
}

is_original <- function(f, name) {
  any(vapply(c("actuar", "stats", "base"), function(package) {
    identical(f, get0(name, asNamespace(package), inherits = FALSE))
  }, NA))
}

# A cdf or lev of discretize: its tree or, failing that, its values on the grid.
function_of_x <- function(expression, scope, points) {
  if (is.name(expression)) expression <- call(as.character(expression), quote(x))
  tree <- translation(expression, scope, list(x = list(variable = "x")))
  if (!is.null(tree)) {
    return(tree)
  }
  values <- suppressWarnings(eval(expression, list(x = points), scope))
  stopifnot(length(values) == length(points))
  list(points = points, values = as.numeric(values))
}

draws_in <- function(tree) c(tree[["draw"]], unlist(lapply(tree[["arguments"]], draws_in)))

# A simulation model, such as expression(y = rpois(3)).
sampler_of <- function(model, scope) {
  if (length(model) > 1) {
    return(level_trees(model, scope))
  }
  tree <- if (length(model) == 1 && is.call(model[[1]])) {
    draw <- as.call(c(as.list(model[[1]]), n = quote(.n)))
    translation(draw, scope, list(.n = list(variable = "n")))
  }
  # Inlining a variate that is used twice would make two independent ones of it.
  if (is.null(tree) || anyDuplicated(draws_in(tree))) list(untranslatable = TRUE) else tree
}
