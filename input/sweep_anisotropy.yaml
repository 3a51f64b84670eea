# How the dipole of TeV protons turns towards the field as diffusion across it weakens.
#
#     anisoprop sweep input/sweep_anisotropy.yaml -o results/anisotropy
#     anisoprop plot results/anisotropy
model: set3.yaml
set:
  nuclei.max_charge: 1
  grid.energy_GeV_per_n: {min: 100, max: 1.0e5, nodes: 16}
sampling: latin-hypercube
points: 100
seed: 1
vary:
  diffusion.epsilon: {min: 0.01, max: 1, scale: log}
  diffusion.delta_perp: {min: 0.3, max: 0.64}
quantities: [dipole]
