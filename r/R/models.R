# Describes a fitted model: mixcheck's `options`, with formulas still in R's terms; R's `frame`,
# `contrasts` and `fixed` effects; and in `reference`, what matters for comparing the two fits.
describe <- function(model) UseMethod("describe")

describe.default <- function(model) {
  fail("mixcheck takes a fit of lmer, glmer, glmer.nb, glmmTMB, lme or clmm, ",
       "not an object of class ", class(model)[1], ".")
}

description <- function(model, fitter, options, frame = model.frame(model), data = NULL, ...) {
  call <- getCall(model)
  env <- environment(formula(model))
  if (any(frame[["(weights)"]] != 1)) options$weights <- call$weights
  data <- attempt(as.data.frame(data %||% eval(call$data, env)))
  list(fitter = fitter, options = options, frame = frame, data = data, call = call, env = env, ...)
}

describe.merMod <- function(model) {
  if (lme4::isNLMM(model)) describe.default(model)
  name <- sub("^Negative Binomial.*", "nbinom2", family(model)$family)
  options <- list(formula = formula(model), family = name, link = family(model)$link)
  if (lme4::isREML(model)) options$method <- "reml"
  frame <- model.frame(model)
  if (!is.null(offset <- getCall(model)$offset)) {
    term <- call("offset", offset)
    options$formula[[3]] <- add_terms(c(options$formula[[3]], term))
    frame[[deparse1(term)]] <- frame[["(offset)"]]
  }
  reference <- list()
  fitter <- if (lme4::isGLMM(model)) "lme4::glmer" else "lme4::lmer"
  if (lme4::isGLMM(model)) {
    nodes <- model@devcomp$dims[["nAGQ"]]
    reference <- if (nodes > 1) list(nodes = nodes, logLik = NULL) else list(nodes = 1)
    if (!paste(name, options$link) %in% c("binomial logit", "poisson log")) {
      reference$caveat <- paste("The likely reason is glmer's form of Laplace's approximation,",
                                "which is cruder for this family and link.")
    }
    if (nodes == 0) reference$caveat <- "With nAGQ = 0, glmer stops short of the maximum."
  }
  # Only glmer.nb estimates theta, and it leaves this attribute.
  if (name == "nbinom2" && is.null(attr(model, "nevals"))) {
    options$hold <- list("theta(residual)" = lme4::getME(model, "glmer.nb.theta"))
    reference$df <- attr(logLik(model), "df") - 1
  } else if (name == "nbinom2") {
    fitter <- "lme4::glmer.nb"
    model@call$family <- NULL
  }
  description(model, fitter, options, frame, reference = reference, fixed = nlme::fixef(model),
              contrasts = attr(lme4::getME(model, "X"), "contrasts"))
}

describe.glmmTMB <- function(model) {
  info <- model$modelInfo
  if (length(info$map) > 0) unsupported("the argument map")
  truncated <- startsWith(info$family$family, "truncated_")
  name <- sub("^t$", "student", sub("^truncated_", "", info$family$family))
  if (any(model.frame(model)[["(weights)"]] != 1) && !endsWith(name, "binomial")) {
    unsupported("glmmTMB's weights, which multiply the log-likelihood, except as binomial trials")
  }
  options <- list(formula = info$allForm$formula, family = name, link = info$family$link)
  if (isTRUE(info$REML)) options$method <- "reml"
  if (deparse1(info$allForm$dispformula) != "~1") options$dispersion <- info$allForm$dispformula
  if (length(nlme::fixef(model)$zi) > 0) {
    # Zeros are a hurdle wherever the family itself has none.
    kind <- if (truncated || name %in% c("Gamma", "beta")) "hurdle" else "zeroInflation"
    options[[kind]] <- info$allForm$ziformula
  } else if (truncated) {
    options[c("hurdle", "hold")] <- list(~1, "zero((Intercept))=-30")
  }
  description(model, "glmmTMB::glmmTMB", options, reference = list(nodes = 1),
              fixed = nlme::fixef(model)$cond,
              contrasts = do.call(c, unname(lapply(model$obj$env$data, attr, "contrasts"))))
}

describe.clmm <- function(model) {
  if (model$threshold != "flexible") unsupported(model$threshold, " thresholds")
  options <- list(formula = formula(model), family = "ordinal", link = model$link)
  reference <- list(nodes = abs(model$nAGQ))
  if (model$link == "cloglog") reference$caveat <- "For one intercept, clmm may fit a log-log link."
  description(model, "ordinal::clmm", options, reference = reference,
              fixed = model$beta, contrasts = model$contrasts)
}

describe.lme <- function(model) {
  if (inherits(model, c("nlme", "glmmPQL"))) describe.default(model)
  parts <- model$modelStruct
  if (isTRUE(attr(parts, "fixedSigma"))) unsupported("a fixed sigma")
  formula <- formula(terms(model))
  groups <- lapply(names(model$groups), str2lang)
  for (k in seq_along(groups)) {
    group <- Reduce(function(a, b) call(":", a, b), groups[seq_len(k)])
    formula[[3]] <- add_terms(c(formula[[3]], bars_of(rev(parts$reStruct)[[k]], group)))
  }
  options <- c(formula = formula, family = "gaussian", method = tolower(model$method),
               variance_options(parts$varStruct),
               correlation = correlation_of(parts$corStruct, length(groups)))
  reference <- if (!is.null(options$variance)) list(caveat = "lme takes varPower's means as known.")
  # lme keeps no frame, and computes its variables after it has chosen the rows.
  description(model, "nlme::lme", options, data.frame(row.names = rownames(model$fitted)),
              model$data, reference = reference,
              fixed = nlme::fixef(model), contrasts = model$contrasts)
}

add_terms <- function(terms) Reduce(function(a, b) call("+", a, b), terms)

bars_of <- function(covariance, group) {
  if (inherits(covariance, "pdBlocked")) return(unlist(lapply(covariance, bars_of, group)))
  full <- inherits(covariance, c("pdSymm", "pdNatural")) || nrow(as.matrix(covariance)) == 1
  if (!full && !inherits(covariance, "pdDiag")) unsupported("the covariance ", class(covariance)[1])
  list(call("(", call(if (full) "|" else "||", formula(covariance)[[2]], group)))
}

correlation_of <- function(part, depth) {
  if (is.null(part)) return(NULL)
  kind <- class(part)[1]
  finer <- length(nlme::getGroupsFormula(part, asList = TRUE)) > depth
  if (finer) unsupported(kind, " in groups that have no random effect")
  if (isTRUE(attr(part, "fixed"))) unsupported("a fixed correlation")
  # nlme keeps the class corAR1 only if the rows are one unit of time apart.
  if (kind == "corAR1") return("ar1")
  time <- nlme::getCovariateFormula(part)[[2]]
  value <- coef(part, unconstrained = FALSE)
  decays <- kind %in% c("corCAR1", "corExp") || identical(names(value), "Phi1")
  if (!decays || length(value) > 1 || length(all.vars(time)) > 1) unsupported("this ", kind, "()")
  if (identical(time, 1)) return("ar1")
  if (value < 0) unsupported("a negative correlation over unequal gaps in time")
  call("ar1", time)
}

variance_options <- function(parts) {
  options <- terms <- list()
  for (part in if (inherits(parts, "varComb") || is.null(parts)) parts else list(parts)) {
    kind <- class(part)[1]
    x <- nlme::getCovariateFormula(part)[[2]]
    strata <- lapply(all.vars(nlme::getGroupsFormula(part)), function(f) call("factor", as.name(f)))
    plain <- !any(attr(part, "whichFix")) && (length(strata) == 0 || kind == "varIdent")
    switch(paste0(kind, if ("." %in% all.vars(x)) " of the mean", if (!plain) " and more"),
      varIdent = terms <- c(terms, Reduce(function(a, b) call("*", a, b), strata)),
      varExp = terms <- c(terms, if (is.name(x)) x else call("I", x)),
      varPower = terms <- c(terms, bquote(log(abs(.(x))))),
      varFixed = options$weights <- bquote(1 / abs(.(x))),
      "varPower of the mean" = options$variance <- "power",
      unsupported("this ", kind, "(form = ", deparse1(formula(part)), ")")
    )
  }
  if (length(terms) > 0) options$dispersion <- call("~", add_terms(terms))
  options
}
