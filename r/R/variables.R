# The command computes a variable itself only where it is sure to get R's values. Any other
# variable is handed over as a column, named by its expression.
operators <- c("~", "+", "-", "*", "/", ":", "^", "(", "|", "||", "%in%")
bases <- c("poly", "ns", "bs")
shared <- c("(", "+", "-", "*", "/", "^", "I", "abs", "c", "cbind", "cos", "exp", "log", "log10",
            "log1p", "log2", "sin", "sqrt", "scale", "factor", "as.factor", "ordered", bases)

head_of <- function(expr) if (is.call(expr)) sub("^splines::", "", deparse1(expr[[1]])) else ""

# Whether an expression has only numeric columns, and functions that mixcheck has too.
is_shared <- function(expr, data) {
  if (is.call(expr)) {
    return(head_of(expr) %in% shared && all(vapply(as.list(expr)[-1], is_shared, NA, data)))
  }
  if (!is.name(expr) || identical(expr, quote(pi))) return(TRUE)
  x <- data[[as.character(expr)]]
  is.numeric(x) && !is.matrix(x) && !anyNA(x)
}

export_variables <- function(described, given) {
  frame <- described$frame
  rows <- match(rownames(frame), rownames(described$data))
  data <- if (anyNA(rows)) frame else described$data[rows, , drop = FALSE]
  data[names(frame)] <- frame
  columns <- computed <- setNames(list(), character())
  evaluate <- function(expr, on = data) attempt(eval(expr, on, described$env))
  value_of <- function(expr) data[[deparse1(expr)]] %||% evaluate(expr)

  add_column <- function(name, value, expr = NULL) {
    columns[[name]] <<- columns[[name]] %||% as_column(value, described$contrasts[[name]])
    if (is.call(expr)) computed[[name]] <<- expr
    as.name(name)
  }
  add_inputs <- function(expr, value) {
    label <- deparse1(expr)
    inputs <- intersect(all.vars(expr), names(data))
    usual <- if (head_of(expr) == "ordered") "contr.poly" else "contr.treatment"
    # A basis takes its knots from all rows, before any is dropped.
    basis <- if (head_of(expr) %in% bases) {
      if (is.null(attr(value, "degree"))) evaluate(expr, described$data) else value
    }
    again <- if (is.null(basis)) evaluate(expr) else attempt(predict(basis, evaluate(expr[[2]])))
    same <- isTRUE(all.equal(as.vector(again), as.vector(value), tolerance = 1e-10))
    if (!same || !identical(described$contrasts[[label]] %||% usual, usual)) return(FALSE)
    for (name in inputs) add_column(name, data[[name]])
    if (!is.null(basis)) columns[[inputs[1]]]$bases[[label]] <<- I(constants_of(basis))
    TRUE
  }
  variable <- function(expr, value = value_of(expr), join = function(x) call("(", add_terms(x))) {
    label <- deparse1(expr)
    if (NROW(value) != nrow(data)) fail("mixcheck cannot find ", label, " in the model's data.")
    if (is.call(expr) && is_shared(expr, data) && add_inputs(expr, value)) return(expr)
    if (NCOL(value) == 1) return(add_column(label, value, expr))
    join(lapply(as.numeric(seq_len(ncol(value))), function(k) {
      suffix <- if (isTRUE(nzchar(colnames(value)[k]))) colnames(value)[k] else k
      add_column(paste0(label, suffix), value[, k], bquote(.(expr)[, .(k)]))
    }))
  }
  terms_of <- function(expr) {
    head <- head_of(expr)
    if (!is.language(expr)) return(expr)
    if (head %in% operators) return(as.call(c(expr[[1]], lapply(as.list(expr)[-1], terms_of))))
    if (head == "offset") return(call(head, variable(expr[[2]], value_of(expr))))
    if (length(expr) != 2 || head_of(expr[[2]]) != "|" || head == "I") return(variable(expr))
    if (!head %in% c("us", "diag")) unsupported("the covariance structure ", deparse1(expr))
    terms_of(call("(", call(if (head == "us") "|" else "||", expr[[2]][[2]], expr[[2]][[3]])))
  }

  options <- described$options
  if ("." %in% all.vars(options$formula)) {
    options$formula <- formula(terms(options$formula, data = described$data))
  }
  y <- value_of(options$formula[[2]])
  if (is.factor(y) && options$family != "ordinal") y <- as.integer(y) > 1
  left <- variable(options$formula[[2]], if (is.logical(y)) as.numeric(y) else y,
                   function(sides) as.call(c(quote(cbind), sides)))
  options$formula <- call("~", left, terms_of(options$formula[[3]]))
  others <- intersect(names(options), c("zeroInflation", "hurdle", "dispersion"))
  options[others] <- lapply(options[others], terms_of)
  if (is.call(options$correlation)) options$correlation[[2]] <- variable(options$correlation[[2]])
  if (!is.null(options$weights)) {
    options$weights <- variable(options$weights, data[["(weights)"]] %||% value_of(options$weights))
  }
  # An option such as orderBy may name a column that the model does not use.
  words <- unlist(c(given, strsplit(as.character(given), "[^[:alnum:]._]+")))
  for (name in intersect(names(data), words)) add_column(name, data[[name]])
  if (anyNA(rows)) rows <- seq_along(rows)
  list(rows = rows, columns = columns, computed = computed, options = options)
}

as_column <- function(value, contrast) {
  if (!is.factor(value) && mode(value) == "numeric") return(list(values = I(as.numeric(value))))
  coded <- factor(value, exclude = if (!is.factor(value)) NA)
  column <- list(values = I(as.integer(coded)), levels = I(paste(levels(coded))))
  contrast <- contrast %||% attr(value, "contrasts") %||% "contr.treatment"
  if (identical(contrast, "contr.treatment") || nlevels(coded) < 2) return(column)
  rows <- as.matrix(if (is.character(contrast)) match.fun(contrast)(levels(coded)) else contrast)
  names <- colnames(rows) %||% paste(seq_len(ncol(rows)))
  c(column, list(contrasts = list(names = I(names), rows = unname(rows))))
}

# A spline's boundary and interior knots, or the recurrence of orthogonal polynomials.
constants_of <- function(basis) {
  coefs <- attr(basis, "coefs")
  if (is.null(coefs)) return(as.numeric(c(attr(basis, "Boundary.knots"), attr(basis, "knots"))))
  norms <- sqrt(coefs$norm2[-1] / coefs$norm2[-length(coefs$norm2)])
  c(norms[1], rbind(coefs$alpha, norms[-1]))
}
