# The paper's sky maps for set 3, with the IBEX field in a box of 3 x 3 x 3 cells about the Sun.
# On this grid the direction is not converged; sky_resolved.yaml resolves the real local field.
grid:
  energy_GeV_per_n: {min: 1.0e3, max: 1.0e4, nodes: 2}
field:
  model: galactic
  local: {box_kpc: [1.5, 1.5, 0.6], l_deg: 210.5, b_deg: -57.1}
diffusion: {D0_cm2_s: 4.0e29, epsilon: 0.01, delta_parallel: 0.3, delta_perp: 0.64}
source:
  indices: [2.25]
  breaks_GV: []
  proton_flux: {at_GeV: 1000, per_m2_s_sr_GeV: 7.5e-5}
gas: {model: none}
nuclei: {max_charge: 1}
output: {fields: []}
