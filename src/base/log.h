/* Messages for the user. Only the rank that speaks prints them. */
#ifndef BASE_LOG_H
#define BASE_LOG_H

#include <stdbool.h>

/* Returns the previous setting. Every process speaks until told otherwise. */
bool log_set_speaking(bool speaking);
bool log_is_speaking(void);

/* One line on standard output. */
void log_info(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* One line on standard error, after "anisoprop: warning: ". */
void log_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
