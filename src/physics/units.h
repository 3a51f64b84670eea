/* Inside the program lengths are in kpc, times in Myr and energies in GeV. */
#ifndef PHYSICS_UNITS_H
#define PHYSICS_UNITS_H

#define CM_PER_KPC 3.0856775814913673e21
#define SECONDS_PER_MYR 3.15576e13
#define LIGHT_CM_PER_S 2.99792458e10
#define CM2_PER_MB 1e-27
#define GEV_PER_ERG 624.15090744

/* Multiply by these to convert to internal units. */
#define CM2_PER_S (SECONDS_PER_MYR / (CM_PER_KPC * CM_PER_KPC))
#define KM_PER_S (1e5 * SECONDS_PER_MYR / CM_PER_KPC)
#define LIGHT_SPEED (LIGHT_CM_PER_S * SECONDS_PER_MYR / CM_PER_KPC)

#define PROTON_MASS_GEV 0.93827208816
#define ATOMIC_MASS_UNIT_GEV 0.93149410242
#define ELECTRON_MASS_GEV 0.51099895e-3

#endif
