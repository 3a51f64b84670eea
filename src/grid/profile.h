/* Where this rank's time and messages go. Each activity is also a PETSc log event. */
#ifndef GRID_PROFILE_H
#define GRID_PROFILE_H

#include <mpi.h>

typedef enum {
  ACTIVITY_OTHER, /* computing outside any activity below */
  ACTIVITY_GEOMETRY,
  ACTIVITY_OPERATOR,
  ACTIVITY_TRANSFER, /* between multigrid levels */
  ACTIVITY_HYPRE,
  ACTIVITY_KRYLOV,
  ACTIVITY_LINE_SOLVE,     /* with the messages that join lines across ranks */
  ACTIVITY_GHOST_EXCHANGE, /* in space, between levels and between momentum groups */
  ACTIVITY_REDUCTION,
  ACTIVITY_IO,
  ACTIVITY_COUNT
} Activity;

/* Seconds exclude those of activities nested inside. Messages and bytes are those sent. */
typedef struct {
  double seconds, calls, flops, messages, bytes;
} ActivityTotals;

void profile_begin(Activity activity);
void profile_end(Activity activity);

/* These add to the innermost activity. */
void profile_flops(double flops);
void profile_messages(double messages, double bytes);

/* A timed and counted MPI_Allreduce of doubles, in place. */
void profile_reduce(MPI_Comm comm, MPI_Op operation, int count, double *values);

/* Opens and closes a PETSc log stage. */
void profile_push_stage(const char *name);
void profile_pop_stage(void);

/* Since the process first used this module. */
ActivityTotals profile_totals(Activity activity);
const char *profile_name(Activity activity);

#endif
