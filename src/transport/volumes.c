#include "transport/volumes.h"

#include <math.h>

/* Slices are at most this thick in the disk, in kpc, and this fraction of |z| above it. */
static const double disk_slice = 0.05, halo_slice = 0.4;
enum { MAX_HORIZONTAL_SAMPLES = 8 };

typedef struct {
  const Galaxy *galaxy;
  bool with_source;
  VolumeIntegrals sums;
} Integration;

static void add_sample(Integration *integration, const double x[3], double volume) {
  /* Subnormal tails would slow every kernel down. */
  const double negligible = 1e-60;
  const Galaxy *galaxy = integration->galaxy;
  VolumeIntegrals *sums = &integration->sums;
  GasDensity gas = galaxy_gas(galaxy, x);
  double source = integration->with_source ? galaxy_source(galaxy, x) : 0;
  if (gas.neutral > negligible) sums->neutral += volume * gas.neutral;
  if (gas.ionised > negligible) sums->ionised += volume * gas.ionised;
  if (source > negligible) sums->source += volume * source;
  sums->turbulence += volume * galaxy_reacceleration_factor(galaxy, x);
}

/* Two-point Gauss rules on slices from the height `near` to the height `far`, on one side. */
static void add_column(Integration *integration, double x[3], double area, double side, double near,
                       double far) {
  while (near < far) {
    double slices = ceil((far - near) / fmax(disk_slice, halo_slice * near) - 1e-6);
    double next = slices > 1 ? near + (far - near) / slices : far, half = (next - near) / 2;
    for (int sign = -1; sign <= 1; sign += 2) {
      x[2] = side * (near + half * (1 + sign / sqrt(3)));
      add_sample(integration, x, area * half);
    }
    near = next;
  }
}

static double lower_edge(const Axis *axis, int node) {
  return (axis->at[node - 1] + axis->at[node]) / 2;
}

VolumeIntegrals integrate_over_node(const Axis axes[3], const Galaxy *galaxy, const int node[3],
                                    bool with_source) {
  double width[3], start[3];
  int samples[2];
  for (int d = 0; d < 3; d++) {
    width[d] = node_width(&axes[d], node[d]);
    start[d] = lower_edge(&axes[d], node[d]);
  }
  for (int d = 0; d < 2; d++)
    samples[d] = (int)fmin(MAX_HORIZONTAL_SAMPLES,
                           fmax(1, ceil(width[d] / galaxy_horizontal_scale(galaxy) - 1e-6)));

  Integration integration = {galaxy, with_source, {.volume = width[0] * width[1] * width[2]}};
  double area = width[0] * width[1] / (samples[0] * samples[1]), top = start[2] + width[2];
  for (int j = 0; j < samples[1]; j++)
    for (int i = 0; i < samples[0]; i++) {
      double x[3] = {start[0] + (i + 0.5) * width[0] / samples[0],
                     start[1] + (j + 0.5) * width[1] / samples[1], 0};
      add_column(&integration, x, area, 1, fmax(start[2], 0), top);
      add_column(&integration, x, area, -1, fmax(-top, 0), -start[2]);
    }
  return integration.sums;
}
