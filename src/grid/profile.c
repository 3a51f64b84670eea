#include "grid/profile.h"

#include "base/error.h"

#include <petscsys.h>
#include <stdbool.h>

enum { MAX_DEPTH = 32 };

static const char *const names[ACTIVITY_COUNT] = {
    "Other",  "Geometry",  "Operator",      "LevelTransfer", "Hypre",
    "Krylov", "LineSolve", "GhostExchange", "Reduction",     "FileIO"};

static ActivityTotals totals[ACTIVITY_COUNT];
static PetscLogEvent events[ACTIVITY_COUNT];
static Activity stack[MAX_DEPTH] = {ACTIVITY_OTHER};
static int depth;
static double since = -1;
static bool registered;

static PetscErrorCode forget_events(void) {
  registered = false;
  return 0;
}

static bool events_ready(void) {
  if (registered || !PetscInitializeCalled) return registered;
  PetscClassId class_id = 0;
  REQUIRE(PetscClassIdRegister("anisoprop", &class_id));
  for (int a = 0; a < ACTIVITY_COUNT; a++)
    REQUIRE(PetscLogEventRegister(names[a], class_id, &events[a]));
  REQUIRE(PetscRegisterFinalize(forget_events));
  return registered = true;
}

static void charge_elapsed_time(void) {
  double now = MPI_Wtime();
  if (since >= 0) totals[stack[depth]].seconds += now - since;
  since = now;
}

void profile_begin(Activity activity) {
  charge_elapsed_time();
  REQUIRE(depth + 1 >= MAX_DEPTH);
  stack[++depth] = activity;
  totals[activity].calls++;
  if (events_ready()) REQUIRE(PetscLogEventBegin(events[activity], 0, 0, 0, 0));
}

void profile_end(Activity activity) {
  REQUIRE(depth == 0 || stack[depth] != activity);
  if (events_ready()) REQUIRE(PetscLogEventEnd(events[activity], 0, 0, 0, 0));
  charge_elapsed_time();
  depth--;
}

void profile_flops(double flops) {
  totals[stack[depth]].flops += flops;
  REQUIRE(PetscLogFlops(flops));
}

void profile_messages(double messages, double bytes) {
  totals[stack[depth]].messages += messages;
  totals[stack[depth]].bytes += bytes;
}

void profile_reduce(MPI_Comm comm, MPI_Op operation, int count, double *values) {
  int size = 0;
  REQUIRE(MPI_Comm_size(comm, &size));
  if (size == 1) return;
  profile_begin(ACTIVITY_REDUCTION);
  REQUIRE(MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, comm));
  profile_messages(1, (double)count * sizeof(double));
  profile_end(ACTIVITY_REDUCTION);
}

void profile_push_stage(const char *name) {
  PetscLogStage stage = -1;
  REQUIRE(PetscLogStageGetId(name, &stage));
  if (stage < 0) REQUIRE(PetscLogStageRegister(name, &stage));
  REQUIRE(PetscLogStagePush(stage));
}

void profile_pop_stage(void) {
  REQUIRE(PetscLogStagePop());
}

ActivityTotals profile_totals(Activity activity) {
  charge_elapsed_time();
  return totals[activity];
}

const char *profile_name(Activity activity) {
  return names[activity];
}
