# Set 3 for work with the 3D densities, as for gamma-ray maps. On the paper's own grid they dip to
# -3% of their peak on the Galaxy's axis, where the field's direction is singular, and below zero in
# the corners of the box. Finer cells about the axis and a round halo remove both, with no clipping.
grid:
  x_kpc: {min: -16, max: 16, nodes: 65}
  y_kpc: {min: -16, max: 16, nodes: 65}
  z_kpc: {min: -4, max: 4, nodes: 41}
  radius_kpc: 16
  refine:
    - {at_kpc: [0, 0, 0], spacing_kpc: 0.16, within_kpc: 0.8}
  energy_GeV_per_n: {min: 0.1, max: 1.0e5, nodes: 61}
field: {model: galactic}
diffusion: {D0_cm2_s: 4.0e29, epsilon: 0.01, delta_parallel: 0.3, delta_perp: 0.64, eta: 0.5, reference_GV: 4}
source:
  profile: {a: 1.69, b: 3.33, height_kpc: 0.2}
  indices: [2.0, 2.34, 2.25]
  breaks_GV: [5.5, 300]
  proton_flux: {at_GeV: 100, per_m2_s_sr_GeV: 0.046}
gas: {model: disk}
nuclei: {max_charge: 14}
output: {fields: [H-1]}
