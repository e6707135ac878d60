limits: {seconds: 0.1}

solvers:
  heur:
    command: [./heur, "--faults={faults}", "--seed={seed}"]
    build: [make]
    anytime: true
    sweep: {kick: [1, 2, 8]}
  local: {anytime: true}

families:
  sparse:
    generator: gnm
    paired: {n: [50, 100, 200], m: [100, 200, 400]}
    count: 4
    known: best.csv

claims:
  near-best: {solver: heur, measure: gap, at_most: 0.5}

plots:
  gap-by-n: {kind: line, x: n, y: gap, hue: solver}
  steps-by-kick: {kind: box, x: kick, y: steps, log: y, solvers: heur}

figures: {formats: [pdf, png]}
