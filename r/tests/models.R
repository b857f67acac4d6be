# Each kind of fit must arrive as the same model: R's own estimates are the reference.
library(mixcheck)
packages <- c("lme4", "glmmTMB", "ordinal")
if (!nzchar(Sys.which("node")) || !all(vapply(packages, requireNamespace, NA, quietly = TRUE))) {
  message("Skipped: these tests need Node, lme4, glmmTMB and ordinal.")
  quit()
}
library(lme4)
library(nlme, exclude = "lmList")
library(glmmTMB)
library(splines)

quickly <- function(model, ...) {
  mixcheck(model, bootstrap = 0, tests = "conditional", remedies = FALSE, progress = FALSE, ...)
}

expect_same <- function(model, fixed = fixef(model), ...) {
  result <- quickly(model, ...)
  if (is.list(fixed)) fixed <- fixed$cond
  ours <- result$fit$fixed
  stopifnot(
    result$agreement$agrees,
    setequal(ours$name, names(fixed)),
    abs(ours$estimate - fixed[ours$name]) < 0.02 * ours$se,
    abs(result$fit$logLik - logLik(model)) < 0.02,
    result$fit$observations == nobs(model)
  )
  invisible(result)
}

expect_error <- function(code, pattern) {
  said <- tryCatch({code; "no error"}, error = conditionMessage)
  if (!grepl(pattern, said)) stop("Expected ", pattern, ", but got: ", said)
}

# Factor order, contrasts, weights, offsets, and bases computed before rows are dropped.
set.seed(1)
sleep <- transform(sleepstudy,
  arm = factor(rep(c("z", "NA", "a, \"b\"", "\u00e9"), 45),
    c("z", "\u00e9", "NA", "a, \"b\"", "none")),
  dose = rep(1:3, 60), x = rnorm(180), w = runif(180, 0.5, 2), late = Days > 6
)
sleep$Reaction[c(3, 20, 30, 40, 50)] <- NA
expect_same(lmer(Reaction ~ arm + ordered(dose) + late + (Days || Subject), sleep, weights = w,
  offset = 2 * x))
expect_same(lmer(log(Reaction) ~ ns(Days, 3) + poly(x, 2) + scale(w) + (1 | Subject), sleep,
  subset = Days > 1, REML = FALSE))
expect_same(lmer(Reaction ~ arm * factor(dose) + bs(x, 4) + (1 | Subject), droplevels(sleep),
  contrasts = list(arm = contr.helmert(4), "factor(dose)" = "contr.sum")
))
powers <- function(x) cbind(a = x, b = x^3)
degree <- 2
expect_same(lmer(Reaction ~ powers(x) + poly(Days, degree) + cut(w, 3) + (1 | Subject), sleep))

# A fit outlives its data.
gone <- sleep
model <- lmer(sqrt(Reaction) ~ arm + log(w) + (1 | Subject), gone)
rm(gone)
expect_same(model)

# Generalized models.
expect_same(glmer(incidence / size ~ period + (1 | herd), cbpp, binomial, weights = size),
  points = 1)
counts <- data.frame(g = gl(20, 30), x = rnorm(600))
counts$y <- rnbinom(600, 8, mu = exp(2 + counts$x / 3 + rnorm(20)[counts$g]))
expect_same(glmer.nb(y ~ x + (1 | g), counts), points = 1)
calls <- SiblingNegotiation ~ FoodTreatment + offset(logBroodSize) + (1 | Nest)
expect_same(glmmTMB(calls, Owls, nbinom1, ziformula = ~SexParent, dispformula = ~FoodTreatment),
  points = 1)
expect_same(glmmTMB(count ~ mined + (1 | site), Salamanders, truncated_poisson,
  ziformula = ~mined, offset = cover / 9), points = 1)
wine <- transform(ordinal::wine, taste = ordered(rating,
  labels = c("none", "low", "mid", "high", "full")))
model <- ordinal::clmm(taste ~ temp + contact + (1 | judge), data = wine, nAGQ = 10)
stopifnot(identical(expect_same(model, model$beta)$fit$thresholds$name, names(model$alpha)))

# nlme's structures.
expect_same(lme(yield ~ ordered(nitro) + Variety, Oats, ~ 1 | Block / Variety))
expect_same(lme(distance ~ age * Sex, Orthodont, list(Subject = pdDiag(~age)),
  weights = varIdent(form = ~ 1 | Sex)))
expect_same(lme(weight ~ Time * Diet, BodyWeight, ~ 1 | Rat, corCAR1(form = ~Time),
  varExp(form = ~Time), method = "ML"))

# A difference is announced, with its reason.
rare <- data.frame(g = gl(120, 3), x = rnorm(360))
rare$y <- factor(rbinom(360, 1, plogis(rare$x - 2 + rnorm(120, sd = 4)[rare$g])),
  labels = c("well", "ill"))
said <- tryCatch(quickly(glmer(y ~ x + (1 | g), rare, binomial)), warning = conditionMessage)
stopifnot(grepl("The reason is that R used Laplace", said))
model <- lmer(Reaction ~ Days + (1 | Subject), sleep)
model@beta <- model@beta + 1
stopifnot(grepl("differs from R's.*converged",
  tryCatch(quickly(model), warning = conditionMessage)))

# A changed model is given as an R call, which must fit that same model.
expect_call <- function(model, fitter, ...) {
  result <- quickly(model, ...)
  stopifnot(deparse(result$call[[1]]) == fitter,
    abs(logLik(eval(result$call)) - result$fit$logLik) < 0.02)
}
model <- lmer(Reaction ~ Days + powers(x) + (1 | Subject), sleep, offset = w)
expect_call(model, "lme4::lmer",
  formula = "log(Reaction) ~ bs(Days, 4) + `powers(x)a` + (1 | Subject)")
expect_call(model, "glmmTMB::glmmTMB", dispersion = ~Days)
model <- lmer(Reaction ~ Days + (Days || Subject) + (1 | Subject:late), sleep, weights = w)
expect_call(model, "nlme::lme", correlation = "ar1(Days)", dispersion = ~ arm + x)
model <- glmer(TICKS ~ YEAR + (1 | LOCATION), grouseticks, poisson)
expect_call(model, "glmmTMB::glmmTMB", family = "nbinom1", hurdle = ~1, points = 1)

model <- glmer(TICKS ~ YEAR + (1 | LOCATION), grouseticks, poisson, nAGQ = 5)
expect_call(model, "lme4::glmer", formula = TICKS ~ YEAR + (1 | LOCATION) + (1 | BROOD))

# A whole diagnosis: its summary, its report and its repair.
slopes <- transform(sleepstudy, y = rnorm(18)[Subject] * Days + rnorm(18)[Subject] + rnorm(180))
result <- mixcheck(lmer(y ~ Days + (1 | Subject), slopes), bootstrap = 99)
stopifnot(
  is.data.frame(result$fit$fixed), result$verdict$overall$rejected,
  "slope" %in% result$findings$code,
  abs(logLik(eval(result$repaired$call)) - result$repaired$fit$logLik) < 0.05,
  any(grepl("^  lme4::lmer\\(y ~ Days", printed <- capture.output(print(result)))),
  !any(grepl(" --[a-z]", printed)),
  any(grepl("<svg", readLines(plot(result, open = FALSE))))
)

# Rows are counted as in the data, whatever the fit left out.
spoilt <- transform(sleep, Reaction = replace(Days + as.numeric(Subject) + rnorm(180), 77, 60))
model <- lmer(Reaction ~ Days + (1 | Subject), spoilt, subset = Days > 2)
stopifnot(77 %in% unlist(mixcheck(model, bootstrap = 99, progress = FALSE)$findings$rows))

# What cannot be carried over is named.
expect_error(quickly(lm(Reaction ~ Days, sleep)), "not an object of class lm")
expect_error(quickly(glmmTMB(Reaction ~ Days + (1 | Subject), sleep, weights = w)), "weights")
expect_error(quickly(glmmTMB(distance ~ cs(age | Subject), Orthodont)), "structure cs")
expect_error(quickly(lme(distance ~ age, Orthodont, ~ 1 | Subject, corSymm())), "corSymm")
expect_error(quickly(ordinal::clmm(rating ~ temp + (1 | judge), data = wine,
  threshold = "equidistant")), "equidistant")
expect_error(quickly(model, sead = 1), 'Did you mean "seed"')
options(mixcheck.node = "/no/such/node")
expect_error(quickly(model), "needs Node.js 20")
