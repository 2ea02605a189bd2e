# The algorithms on three small lines of Taillard's, at equal numbers of evaluations.
format: 1
name: quick
jobs: ta001
buffers: 1
solver: {evaluations: 20000}
study:
  vary:
    jobs: [ta001, ta002, ta011]
    solver.algorithm: [idoa+, idoa, doa, ga, sa, igdlm, neh]
  runs: 10
  seed: 1
