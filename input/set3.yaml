# Parameter set 3 of Liu, Lin, Hu, Guo & Li (arXiv:1909.02908), on the paper's grid.
#
#     anisoprop run input/set3.yaml -o results/set3
#     anisoprop probe results/set3 --quantity B/C
#
# Keys carry their unit. `anisoprop check input/set3.yaml` shows every key that is left at its
# default, and `--set diffusion.epsilon=0.1` changes one without editing the file.

# The origin is the Galactic centre. The density is zero on the faces of the box, so z_kpc sets
# the height of the halo. `nodes` counts both ends.
grid:
  x_kpc: {min: -16, max: 16, nodes: 65}
  y_kpc: {min: -16, max: 16, nodes: 65}
  z_kpc: {min: -4, max: 4, nodes: 41}
  energy_GeV_per_n: {min: 0.1, max: 1.0e5, nodes: 61}   # kinetic, evenly spaced in the logarithm

observer:
  position_kpc: [8.5, 0, 0]   # the Sun
  modulation_GV: 0.55         # force-field potential; interstellar spectra are written too

# The regular magnetic field: the paper's disk, halo and X-shaped parts. Only its direction matters.
field: {model: galactic}

# With R the rigidity:
#     along the field   D = D0 beta^eta (R/reference)^delta_parallel
#     across it         D = epsilon D0 beta^eta (R/reference)^delta_perp
diffusion:
  D0_cm2_s: 4.0e29
  epsilon: 0.01
  delta_parallel: 0.3
  delta_perp: 0.64
  eta: 0.5
  reference_GV: 4

source:
  # (r/8.5)^a exp(-b (r - 8.5)/8.5 - |z|/height), with r and z in kpc
  profile: {a: 1.69, b: 3.33, height_kpc: 0.2}
  # A broken power law in rigidity, with one more index than there are breaks
  indices: [2.0, 2.34, 2.25]
  breaks_GV: [5.5, 300]
  # The interstellar proton flux at the observer, which sets the scale of every isotope
  proton_flux: {at_GeV: 100, per_m2_s_sr_GeV: 0.046}

# Atomic, molecular and ionised hydrogen, with helium
gas: {model: disk}

# Hydrogen to silicon, with the built-in abundances and cross sections. 1 gives protons alone.
nuclei: {max_charge: 14}

# The isotopes whose 3D density is stored. Spectra at the observer are stored for all of them.
output: {fields: [H-1]}
