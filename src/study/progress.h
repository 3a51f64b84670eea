/* Progress with a time estimate: a bar on a terminal, plain lines in a log. */
#ifndef STUDY_PROGRESS_H
#define STUDY_PROGRESS_H

#include <stdbool.h>

typedef struct {
  bool as_bar, begun;
  double start, shown_at, shown_fraction;
  double base_time, base_fraction; /* where the estimate is counted from */
  double fraction;
} Progress;

/* Seconds on a clock that never goes back. */
double clock_seconds(void);

Progress progress_begin(void);
/* Cheap when there is nothing new to show. Only the rank that speaks prints. */
void progress_report(Progress *progress, double fraction, const char *activity);
/* Takes the bar off the screen, until the next report. */
void progress_clear(const Progress *progress);

typedef struct {
  char text[32];
} Amount;

/* "3.2 s", "4 min 10 s", "2 h 05 min". */
Amount amount_of_time(double seconds);
/* "85.3 MB", in powers of 1000. */
Amount amount_of_bytes(double bytes);

#endif
