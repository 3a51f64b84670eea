# Protons from the Vela supernova on top of the steady Galaxy. See docs/time-dependent.md.
# The remnant is G263.9-3.3, at 250 pc (Cha, Sembach & Danks 1999) and about 11,000 years old.
# Its energy and spectrum are an illustration, not a fit.
grid:
  x_kpc: {min: -16, max: 16, nodes: 25}
  y_kpc: {min: -16, max: 16, nodes: 25}
  z_kpc: {min: -4, max: 4, nodes: 17}
  refine:
    - {at_kpc: [8.5, 0.125, 0], spacing_kpc: 0.03, within_kpc: 0.18}   # between Vela and the Sun
  growth: 1.35
  energy_GeV_per_n: {min: 1.0e3, max: 1.0e5, nodes: 8}
field: {model: galactic}
diffusion: {D0_cm2_s: 4.0e29, epsilon: 0.01, delta_parallel: 0.3, delta_perp: 0.64, eta: 0.5}
source:
  indices: [2.25]
  breaks_GV: []
  proton_flux: {at_GeV: 1000, per_m2_s_sr_GeV: 7.5e-5}
gas: {model: disk}
nuclei: {max_charge: 1}
time:
  duration_Myr: 0.011
  snapshots: 4
  point_sources:
    - name: Vela
      l_deg: 263.9
      b_deg: -3.3
      distance_kpc: 0.25
      age_Myr: 0.011
      energy_erg: 1.0e50
      index: 2.25
      cutoff_GV: 1.0e6
output: {fields: [H-1]}
