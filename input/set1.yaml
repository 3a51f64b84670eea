# Parameter set 1 of Liu, Lin, Hu, Guo & Li (arXiv:1909.02908), on the paper's grid.
# set3.yaml explains the keys; the sets differ in D0, epsilon and the first source index.
grid:
  x_kpc: {min: -16, max: 16, nodes: 65}
  y_kpc: {min: -16, max: 16, nodes: 65}
  z_kpc: {min: -4, max: 4, nodes: 41}
  energy_GeV_per_n: {min: 0.1, max: 1.0e5, nodes: 61}
observer:
  position_kpc: [8.5, 0, 0]
  modulation_GV: 0.55
field: {model: galactic}
diffusion:
  D0_cm2_s: 2.7e28
  epsilon: 1
  delta_parallel: 0.3
  delta_perp: 0.64
  eta: 0.5
  reference_GV: 4
source:
  profile: {a: 1.69, b: 3.33, height_kpc: 0.2}
  indices: [1.85, 2.34, 2.25]
  breaks_GV: [5.5, 300]
  proton_flux: {at_GeV: 100, per_m2_s_sr_GeV: 0.046}
gas: {model: disk}
nuclei: {max_charge: 14}
output: {fields: [H-1]}
