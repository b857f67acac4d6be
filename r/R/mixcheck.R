mixcheck <- function(model, ..., progress = TRUE) {
  given <- list(...)
  if (sum(nzchar(names(given))) < length(given)) fail("Each option needs its name, as in seed = 1.")
  described <- describe(model)
  exported <- export_variables(described, given)
  fixed <- described$fixed[!is.na(described$fixed)]
  call <- described$call
  used <- c(all.vars(call), all.vars(described$options$formula), names(exported$columns))
  used <- intersect(used, names(described$data))
  request <- list(
    rows = I(exported$rows), columns = exported$columns,
    options = as_code(exported$options), given = as_code(given),
    fit = utils::modifyList(list(
      fixed = data.frame(name = as.character(names(fixed)), estimate = unname(fixed)),
      df = attr(logLik(model), "df"), logLik = as.numeric(logLik(model))
    ), as.list(described$reference)),
    call = list(
      model = code_of(substitute(model), "model"), fitter = described$fitter,
      arguments = Map(code_of, as.list(call)[-1], names(call)[-1]),
      computed = as_code(exported$computed), incomplete = if (anyNA(described$data[used])) I(used)
    )
  )
  request$call <- Filter(Negate(is.null), request$call)
  request <- jsonlite::toJSON(request, auto_unbox = TRUE, digits = NA, na = "null")
  json <- run_command("from-r", request, progress = progress)

  result <- jsonlite::fromJSON(json)
  if (!result$agreement$agrees) warning(result$agreement$message, call. = FALSE)
  if (length(result$findings) == 0) {
    result$findings <- data.frame(code = character(), message = character(), call = character())
  }
  if (!is.null(result$call)) result$call <- str2lang(result$call)
  if (!is.null(result$repaired)) result$repaired$call <- str2lang(result$repaired$call)
  structure(result, class = "mixcheck", json = json)
}

print.mixcheck <- function(x, details = FALSE, ...) {
  writeLines(c(run_command("report", attr(x, "json"), if (details) "--details"), ""))
  writeLines(strwrap(x$agreement$message, 80))
  invisible(x)
}

plot.mixcheck <- function(x, file = tempfile("mixcheck", fileext = ".html"), open = TRUE, ...) {
  run_command("report", attr(x, "json"), c("--html", path.expand(file)))
  if (open) utils::browseURL(normalizePath(file))
  invisible(file)
}

as_code <- function(values) lapply(values, function(x) if (is.language(x)) code_of(x) else x)

# do.call() leaves whole data sets in a call; such a value is given a `name`.
code_of <- function(x, name = "data") {
  if (is.data.frame(x) || isS4(x) || inherits(x, c("lme", "clmm", "glmmTMB"))) return(name)
  deparse1(x, collapse = "\n", backtick = TRUE)
}

`%||%` <- function(x, otherwise) if (is.null(x)) otherwise else x

attempt <- function(code) tryCatch(suppressWarnings(code), error = function(e) NULL)

fail <- function(...) stop(..., call. = FALSE)

unsupported <- function(...) fail("mixcheck cannot carry over ", ..., ".")
