# The model of the stored files beside it.
grid:
  x_kpc: {min: -16, max: 16, nodes: 7}
  y_kpc: {min: -16, max: 16, nodes: 6}
  z_kpc: {min: -4, max: 4, nodes: 5}
  energy_GeV_per_n: {min: 1, max: 1000, nodes: 4}
diffusion: {D0_cm2_s: 1.1e29, epsilon: 0.1}
nuclei: {max_charge: 1}
solver: {tolerance: 1.0e-9}
