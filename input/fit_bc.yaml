# Fits diffusion across the field to a dozen AMS-02 points of B/C, of which ten lie above 2 GeV/n.
#
#     anisoprop fit input/fit_bc.yaml -o results/fit
#     anisoprop plot results/fit
#     anisoprop run results/fit/best_fit.yaml -o results/best
model: set3.yaml
data:
  - {file: data/ams02_boron_to_carbon.csv, min: 2}
parameters:
  diffusion.D0_cm2_s: {min: 1.0e28, max: 3.0e30, scale: log}
  diffusion.delta_perp: {min: 0.2, max: 1}
  # Nuisance parameters
  observer.modulation_GV: {min: 0, max: 1.5, prior: {mean: 0.55, sigma: 0.1}}
  nuclei.production_scale: {min: 0.5, max: 1.5, prior: {mean: 1, sigma: 0.05}}
