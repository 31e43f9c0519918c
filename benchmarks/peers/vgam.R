# One fit in VGAM: Rscript vgam.R FILE COUNT MODEL TERMS
# Prints the seconds, the peak megabytes, the log-likelihood and the size of the population.

suppressPackageStartupMessages(library(VGAM))
task <- setNames(as.list(commandArgs(trailingOnly = TRUE)), c("file", "count", "model", "terms"))
people <- read.csv(task$file, stringsAsFactors = TRUE)

# A truncated geometric count, less one, is geometric, and its chance of success is the chance of being missed.
people$response <- people[[task$count]] - (task$model == "geometric")
family <- switch(task$model, poisson = pospoisson(), geometric = geometric(), negbin = posnegbinomial())
formula <- as.formula(paste("response ~", task$terms))

times <- c()
end <- Sys.time() + 2
while (Sys.time() < end) {
  times <- c(times, system.time(found <- vglm(formula, family, people))[["elapsed"]])
}

eta <- predict(found)
missed <- switch(task$model,
  poisson = dpois(0, exp(eta[, 1])),
  geometric = plogis(eta[, 1]),
  negbin = dnbinom(0, mu = exp(eta[, 1]), size = exp(eta[, 2]))
)
peak <- grep("^VmHWM:", readLines("/proc/self/status"), value = TRUE)
megabytes <- as.numeric(gsub("[^0-9]", "", peak)) / 1024
cat(sprintf("%.15g", c(min(times), megabytes, logLik(found), sum(1 / (1 - missed)))), "\n")
