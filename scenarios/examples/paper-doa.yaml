# The first experiment of Li and Yang (2024): IDOA against DOA, after 20, 50 and 100 generations.
# Reeves's lines are downloaded from OR-Library on first use.
format: 1
name: paper-doa
jobs: rec01
buffers: 1
solver: {population: 100}
study:
  vary:
    jobs: [rec01, rec03, rec05, rec07, rec09, rec11, rec13, rec15, rec17, rec19]
    solver.iterations: [20, 50, 100]
    solver.algorithm: [idoa, doa]
  runs: 10
  seed: 1
