# The paper's sky maps for isotropic diffusion. With no field, D is the perpendicular one of set 1.
grid:
  energy_GeV_per_n: {min: 1.0e3, max: 1.0e4, nodes: 2}
field: {model: none}
diffusion: {D0_cm2_s: 2.7e28, epsilon: 1, delta_parallel: 0.64, delta_perp: 0.64}
source:
  indices: [2.25]
  breaks_GV: []
  proton_flux: {at_GeV: 1000, per_m2_s_sr_GeV: 7.5e-5}
gas: {model: none}
nuclei: {max_charge: 1}
output: {fields: []}
