# Protons in the toy field, without gas. Escape along the field's vertical part hardens the
# spectrum towards the Galactic centre (Cerri et al. 2017). docs/validation.md has the comparison.
#
#     anisoprop run input/radial_profile.yaml -o results/radial
#     anisoprop probe results/radial --quantity H-1 --at 3,0,0
grid:
  x_kpc: {min: -20, max: 20, nodes: 81}
  y_kpc: {min: -20, max: 20, nodes: 81}
  z_kpc: {min: -4, max: 4, nodes: 41}
  energy_GeV_per_n: {min: 10, max: 100, nodes: 8}
field:
  model: toy
  toy: {r0_kpc: 3.5, epsilon_B: 0.2}
diffusion: {D0_cm2_s: 1.0e29, epsilon: 0.01, delta_parallel: 0.1, delta_perp: 0.6, eta: 0, reference_GV: 4}
source:
  profile: {a: 1.9, b: 5.0, height_kpc: 0.2}
  indices: [2.3]
  breaks_GV: []
  proton_flux: {at_GeV: 100, per_m2_s_sr_GeV: 1}
gas: {model: none}
nuclei: {max_charge: 1}
output: {fields: [H-1]}
