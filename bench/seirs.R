# Rscript seirs.R LIBRARY GROUPS RTOL FOLDER: times deSolve's methods on the model of seirs.c.
# It prints each method's least time in milliseconds, and writes its outputs to FOLDER.
library(deSolve)
arguments <- commandArgs(TRUE)
dyn.load(arguments[1])
n <- as.integer(arguments[2])
rtol <- as.numeric(arguments[3])
invisible(.C("prepare", n))
start <- c(rep(1e6 / n, n), rep(0, 3 * n))
start[2 * n + 4] <- 10
times <- seq(0, 730, length.out = 501)

for (method in c("adams", "ode45", "lsoda", "rk78dp")) {
  solver <- if (method == "rk78dp") rkMethod(method) else method
  # By default no step would be longer than the time between two outputs.
  run <- function() ode(start, times, "derivatives", NULL, method = solver, dllname = "seirs",
                        initfunc = NULL, rtol = rtol, atol = 100 * rtol, hmax = 730)
  least <- Inf
  for (round in 1:5) {
    before <- Sys.time()
    result <- run()
    least <- min(least, as.numeric(Sys.time() - before, units = "secs"))
    if (least > 0.5) break
  }
  writeBin(as.vector(result[, -1]), file.path(arguments[4], method))
  cat(method, 1000 * least, "\n")
}
