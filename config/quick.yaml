# Every rule and every output, from runs too short to draw conclusions from.
sweeps: 2000
burn_in: 500
simulation:
  replicates: 2
  experiment_replicates: 2
  sweeps: 1000
  burn_in: 200
  noise_levels: [0, 0.4]
