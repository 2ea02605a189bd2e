# Both experiments of Li and Yang (2024): paper-doa and paper-baselines in one report.
# Reeves's lines are downloaded from OR-Library on first use.
format: 1
name: paper
jobs: rec01
buffers: 1
# With no budget set, each algorithm runs as in the paper: 100 iterations, or for SA its whole cooling schedule.
solver: {population: 100, crossover: 0.8, mutation: 0.1, start_temperature: 50, end_temperature: 1e-6, cooling: 0.99}
study:
  vary:
    jobs: [rec01, rec03, rec05, rec07, rec09, rec11, rec13, rec15, rec17, rec19]
  cases:
    DOA:
      vary:
        solver.iterations: [20, 50, 100]
        solver.algorithm: [idoa, doa]
    Baselines:
      vary:
        buffers: [0, 1, 2, 4]
        solver.algorithm: [idoa, ga, sa, igdlm]
  runs: 10
  seed: 1
