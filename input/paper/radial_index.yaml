# The paper's first figure: protons in the toy field, at the two energies that give the index.
# `make paper` runs it for half heights of 2 and 4 kpc, three epsilons and both methods.
grid:
  x_kpc: {min: -20, max: 20, nodes: 81}
  y_kpc: {min: -20, max: 20, nodes: 81}
  z_kpc: {min: -4, max: 4, nodes: 41}
  radius_kpc: 20
  refine:   # the field turns within a cell of the axis
    - {at_kpc: [0, 0, 0], spacing_kpc: 0.2, within_kpc: 1}
  energy_GeV_per_n: {min: 10, max: 100, nodes: 2}
field:
  model: toy
  toy: {r0_kpc: 3.5, epsilon_B: 0.2}
diffusion: {D0_cm2_s: 1.0e29, epsilon: 0.01, delta_parallel: 0.1, delta_perp: 0.6, eta: 0}
source:
  profile: {a: 1.9, b: 5.0, height_kpc: 0.2}
  indices: [2.3]
  breaks_GV: []
gas: {model: none}
nuclei: {max_charge: 1}
solver: {method: hv, tolerance: 1.0e-3}
output: {fields: [H-1]}
