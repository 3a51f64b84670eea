/* How every anisoprop call reports its outcome. */
#ifndef ANISOPROP_STATUS_H
#define ANISOPROP_STATUS_H

/* The values are also the program's exit statuses. */
typedef enum {
  ANISO_OK = 0,
  ANISO_FAULT = 1,
  ANISO_BAD_INPUT = 2,
  ANISO_NOT_CONVERGED = 3,
  ANISO_WRITE_FAILED = 4,
  ANISO_CHECKPOINTED = 75
} AnisoStatus;

/* Filled by a call that returns anything but ANISO_OK. */
typedef struct {
  AnisoStatus status;
  char message[2048];
} AnisoError;

#endif
