#include "study/progress.h"

#include "base/log.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 20, LINE_WIDTH = 79 };
static const double bar_period = 0.1, shortest_log_period = 2, longest_log_period = 60;
static const double log_step = 0.1;

double clock_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

Amount amount_of_time(double seconds) {
  Amount amount;
  int whole = (int)fmin(seconds + 0.5, 1e9);
  if (whole < 60)
    snprintf(amount.text, sizeof amount.text, "%.*f s", seconds < 10 ? 1 + (seconds < 1) : 0,
             seconds);
  else if (whole < 3600)
    snprintf(amount.text, sizeof amount.text, "%d min %02d s", whole / 60, whole % 60);
  else
    snprintf(amount.text, sizeof amount.text, "%d h %02d min", whole / 3600, whole / 60 % 60);
  return amount;
}

Amount amount_of_bytes(double bytes) {
  const char *prefix = "kMGTPE";
  double value = bytes / 1000;
  for (; value >= 999.5 && prefix[1]; prefix++) value /= 1000;
  Amount amount;
  snprintf(amount.text, sizeof amount.text, "%.3g %cB", value, *prefix);
  return amount;
}

/* Open MPI gives each rank a terminal of its own, even when mpirun writes to a file. */
static bool launcher_has_terminal(void) {
  char link[64], target[64] = "";
  snprintf(link, sizeof link, "/proc/%ld/fd/1", (long)getppid());
  if (readlink(link, target, sizeof target - 1) < 0) return false;
  return strstr(target, "/dev/pts/") == target || strstr(target, "/dev/tty") == target;
}

static bool writes_to_terminal(void) {
  const char *terminal = getenv("TERM");
  if (!isatty(STDOUT_FILENO) || !terminal || strcmp(terminal, "dumb") == 0) return false;
  return !getenv("OMPI_COMM_WORLD_SIZE") || launcher_has_terminal();
}

Progress progress_begin(void) {
  double now = clock_seconds();
  return (Progress){
      .as_bar = log_is_speaking() && writes_to_terminal(), .start = now, .shown_at = now};
}

static bool is_worth_showing(const Progress *progress, double now) {
  double quiet = now - progress->shown_at;
  if (progress->as_bar) return quiet >= bar_period;
  bool advanced = fabs(progress->fraction - progress->shown_fraction) >= log_step;
  return quiet >= (advanced ? shortest_log_period : longest_log_period);
}

static void describe(const Progress *progress, double now, const char *activity, char *line,
                     size_t size) {
  double gained = progress->fraction - progress->base_fraction;
  double left = gained > 0 ? (now - progress->base_time) * (1 - progress->fraction) / gained : 0;
  snprintf(line, size, "%3.0f%%  %s%s%s%s  %s", floor(100 * progress->fraction),
           amount_of_time(now - progress->start).text, left > 0 ? ", about " : "",
           left > 0 ? amount_of_time(left).text : "", left > 0 ? " left" : "", activity);
}

void progress_clear(const Progress *progress) {
  if (!progress->as_bar) return;
  fputs("\033[K", stdout);
  fflush(stdout);
}

static void draw_bar(double fraction, const char *text) {
  char bar[BAR_WIDTH + 1] = "";
  for (int i = 0; i < BAR_WIDTH; i++) bar[i] = i < fraction * BAR_WIDTH ? '#' : '.';
  printf("[%s] %.*s\033[K\r", bar, LINE_WIDTH - BAR_WIDTH - 3, text);
  fflush(stdout);
  /* Left in the buffer, this wipes the bar before whatever is printed next. */
  fputs("\033[K", stdout);
}

void progress_report(Progress *progress, double fraction, const char *activity) {
  if (!log_is_speaking()) return;
  double now = clock_seconds();
  fraction = fmin(fmax(fraction, 0), 1);
  /* A resumed run starts part of the way in, and a run of two stages starts over. */
  if (!progress->begun || fraction < progress->fraction - log_step) {
    progress->begun = true;
    progress->base_time = now;
    progress->base_fraction = fraction;
  }
  progress->fraction = fraction;
  if (!is_worth_showing(progress, now)) return;
  char line[200];
  describe(progress, now, activity ? activity : "", line, sizeof line);
  if (progress->as_bar)
    draw_bar(fraction, line);
  else
    log_info("%s", line);
  progress->shown_at = now;
  progress->shown_fraction = fraction;
}
