# Serve the paper's authors' sampler (wagala/BBMF). serving.py describes the protocol.
#
# A sweep calls their updates with every factor's inclusion fixed at 1 and all hyperparameters 1,
# which is the paper's model. Their own loop also stores and scores each draw, and so is slower.

for (path in list.files(commandArgs(trailingOnly = TRUE), "\\.R$", full.names = TRUE)) source(path)

read_matrix <- function(letter, rows, columns) {
  entries <- readBin(paste0(letter, ".bin"), "integer", rows * columns, size = 1)
  # The sampler has no notion of a missing cell, so those are 0.
  matrix(as.numeric(entries == 1), rows, columns, byrow = TRUE)
}

now <- function() unclass(Sys.time())

run_chain <- function(request) {
  set.seed(request$seed)
  X <- read_matrix("X", request$samples, request$features)
  W <- read_matrix("W", request$samples, request$rank)
  H <- read_matrix("H", request$rank, request$features)
  included <- rep(1, request$rank)
  alpha <- rep(0.3, request$samples)
  features <- list(beta = rep(0.3, request$features))
  slab_probability <- 0.5
  noise <- list(p11 = 0.9, p10 = 0.1)

  reply <- file("reply.bin", "wb")
  on.exit(close(reply))
  deadline <- now() + request$seconds
  for (sweep in seq_len(request$sweeps)) {
    began <- now()
    W <- update_W(W, H, X, alpha, included, noise$p11, noise$p10)
    H <- update_H(W, H, X, features$beta, included, noise$p11, noise$p10)
    alpha <- update_alpha(W, 1, 1)
    features <- update_beta_psi(H, features$beta, slab_probability, 1, 1, 1, 1)
    slab_probability <- update_pi(features$psi, 1, 1)
    Z <- bool_prod(W, H)
    noise <- update_noise(X, Z, noise$p11, noise$p10, 1, 1, 1, 1)
    writeBin(c(now() - began, sum(Z), t(H)), reply)
    if (now() > deadline) break
  }
}

# R would otherwise compile each function during its first timed calls.
for (name in lsf.str()) assign(name, compiler::cmpfun(get(name)))

fields <- list(
  task = "", samples = 0, features = 0, rank = 0, seed = 0, sweeps = 0, seconds = 0, setting = 0
)
say <- function(word) {
  writeLines(word)
  flush(stdout())
}

requests <- file("stdin", "r")
say("ready")
while (length(line <- readLines(requests, n = 1))) {
  run_chain(scan(text = line, what = fields, quiet = TRUE))
  say("done")
}
