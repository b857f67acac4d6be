\name{mixcheck}
\alias{mixcheck}
\alias{print.mixcheck}
\alias{plot.mixcheck}
\title{Check a Fitted Mixed Model}
\description{
  Fits the model again in mixcheck, with R's rows, factor order, contrasts,
  bases, weights and offsets, and says what is wrong with it, what repairs it,
  and whether that changes the conclusions.
}
\usage{
mixcheck(model, ..., progress = TRUE)

\method{print}{mixcheck}(x, details = FALSE, ...)

\method{plot}{mixcheck}(x, file = tempfile("mixcheck", fileext = ".html"), open = TRUE, ...)
}
\arguments{
  \item{model}{A fit of \code{lmer}, \code{glmer}, \code{glmer.nb},
    \code{glmmTMB}, \code{lme} or \code{clmm}. Any part of it that mixcheck lacks
    is an error that names that part.}
  \item{...}{For \code{mixcheck}, the command's flags in camel case, such as
    \code{bootstrap = 99}, \code{seed = 2} or \code{orderBy = "visit"}. An option
    of the model, such as \code{random = "mixture:2"}, changes the model that is
    checked. The methods ignore further arguments.}
  \item{progress}{Whether to show progress, as messages.}
  \item{x}{A result of \code{mixcheck}.}
  \item{details}{Whether to print every table.}
  \item{file}{Where to write the report, with its plots, as HTML.}
  \item{open}{Whether to open the report in a browser.}
}
\details{
  It needs Node.js 20 or later, on the path or at \code{options(mixcheck.node =)}.

  mixcheck integrates the likelihood accurately, where R's packages use Laplace's
  approximation. If a fixed effect differs from R's by 0.1 standard errors, or the
  log-likelihood by 0.1, a warning says so, and whether that approximation is the
  reason. With \code{points = 1}, mixcheck uses it too.
}
\value{
  The JSON result of \code{mixcheck diagnose}, as a list with data frames. Rows
  are counted as in the model's data. Among its parts are:
  \item{fit}{The estimates, such as the data frame \code{fit$fixed}.}
  \item{verdict}{\code{verdict$overall} has the p-value of the whole model.}
  \item{findings}{A row for each fault. \code{call} is the text of the R call that
    repairs it and those before it.}
  \item{repaired}{The model with every repair, if there is one.
    \code{eval(repaired$call)} fits it in R. Where no package has that model, the
    call is one of \code{mixcheck}.}
  \item{call}{If options changed the model, the R call that fits the changed one.}
  \item{agreement}{Whether the two fits agree (\code{agrees}), their largest
    difference in standard errors (\code{shift}) and in log-likelihood
    (\code{logLikGap}), whether the rule of integration is the reason
    (\code{laplace}), and a \code{message}.}

  \code{plot} returns the name of the file, invisibly.
}
\examples{
if (nzchar(Sys.which("node"))) {
  model <- nlme::lme(distance ~ age + Sex, nlme::Orthodont, ~ 1 | Subject)
  result <- mixcheck(model, bootstrap = 39, workers = 1)
  print(result)
  result$fit$fixed
}
}
