# The algorithms of Li and Yang (2024) at equal numbers of evaluations: about what IDOA spends in 100 generations.
# Reeves's lines are downloaded from OR-Library on first use.
format: 1
name: paper-equal
jobs: rec01
solver: {evaluations: 60000, population: 100}
study:
  vary:
    jobs: [rec01, rec03, rec05, rec07, rec09, rec11, rec13, rec15, rec17, rec19]
    buffers: [0, 1, 2, 4]
    solver.algorithm: [idoa, doa, ga, sa, igdlm]
  runs: 10
  seed: 1
