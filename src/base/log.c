#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>

static bool speaks = true;

bool log_set_speaking(bool speaking) {
  bool previous = speaks;
  speaks = speaking;
  return previous;
}

bool log_is_speaking(void) {
  return speaks;
}

static void print_line(FILE *stream, const char *prefix, const char *format, va_list arguments) {
  if (!speaks) return;
  fputs(prefix, stream);
  vfprintf(stream, format, arguments);
  fputc('\n', stream);
  fflush(stream);
}

void log_info(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_line(stdout, "", format, arguments);
  va_end(arguments);
}

void log_warning(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_line(stderr, "anisoprop: warning: ", format, arguments);
  va_end(arguments);
}
