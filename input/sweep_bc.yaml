# B/C and its chi-square against a dozen AMS-02 points, on a grid of D0 and delta_perp.
#
#     anisoprop sweep input/sweep_bc.yaml -o results/bc
#     anisoprop plot results/bc
model: set3.yaml
vary:
  diffusion.D0_cm2_s: {min: 2.5e29, max: 1.0e30, count: 12, scale: log}
  diffusion.delta_perp: [0.45, 0.55, 0.65, 0.75]
quantities: [B/C, modulated:B/C, chi-square]
data:
  - {file: data/ams02_boron_to_carbon.csv, min: 2}
