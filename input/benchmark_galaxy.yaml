# Seven isotopes with made-up gas and cross sections, so that codes can be compared on exactly the
# same input. This is the plain case; docs/validation.md lists the others and the results.
# It also shows how to bring your own cross sections.
grid:
  x_kpc: {min: -20, max: 20, nodes: 81}
  y_kpc: {min: -20, max: 20, nodes: 81}
  z_kpc: {min: -4, max: 4, nodes: 81}
  radius_kpc: 20
  energy_GeV_per_n: {min: 0.01, max: 1.0e4, nodes: 73}
field: {model: none}
diffusion: {D0_cm2_s: 3.0e28, epsilon: 1, delta_parallel: 0.55, delta_perp: 0.55, eta: 1, reference_GV: 4}
reacceleration: {alfven_km_s: 0}
wind: {base_km_s: 0, gradient_km_s_kpc: 0}
source:
  profile: {a: 1.69, b: 3.33, height_kpc: 0.2}
  indices: [1.9, 2.34]
  breaks_GV: [5.5]
  abundances: {H-1: 1, C-12: 0.007, O-16: 0.009}
  proton_flux: {at_GeV: 100, per_m2_s_sr_GeV: 0.046}
gas:
  model: disk
  disk:
    HI: {per_cm3: 1, height_kpc: 0.2, radius_kpc: 15, power: 4}
    H2: {per_cm3: 0.3, height_kpc: 0.15, ring_kpc: 5, width_kpc: 4}
    HII: {per_cm3: 0.025, height_kpc: 1, radius_kpc: 1.0e6}   # the same at every radius
nuclei:
  max_charge: 8
  production: benchmark_galaxy/production.csv
  inelastic: benchmark_galaxy/inelastic.csv
  half_lives_yr: {Be-10: 1.6e6}
output: {fields: []}
