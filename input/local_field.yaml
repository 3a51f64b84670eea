# The dipole of TeV protons, with the IBEX field within 20 pc of the Sun. See docs/dipole.md.
grid:
  x_kpc: {min: -16, max: 16, nodes: 65}   # nodes sets the spacing far from a refined region
  y_kpc: {min: -16, max: 16, nodes: 65}
  z_kpc: {min: -4, max: 4, nodes: 41}
  refine:
    - {at_kpc: [8.5, 0, 0], spacing_kpc: 0.004, within_kpc: 0.024}
  energy_GeV_per_n: {min: 1.0e3, max: 1.0e4, nodes: 4}
field:
  model: galactic
  local: {radius_kpc: 0.02, l_deg: 210.5, b_deg: -57.1}   # or box_kpc: [1.5, 1.5, 0.6]
diffusion: {D0_cm2_s: 4.0e29, epsilon: 0.01, delta_parallel: 0.3, delta_perp: 0.64, eta: 0.5, reference_GV: 4}
source:
  profile: {a: 1.9, b: 5.0, height_kpc: 0.2}
  indices: [2.25]
  breaks_GV: []
  proton_flux: {at_GeV: 1000, per_m2_s_sr_GeV: 7.5e-5}
gas: {model: none}
nuclei: {max_charge: 1}
output: {fields: []}
