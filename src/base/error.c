#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static void (*abort_handler)(int status);

void error_format(AnisoError *error, AnisoStatus status, const char *format, ...) {
  /* The arguments may point into error->message. */
  AnisoError formatted = {.status = status};
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(formatted.message, sizeof formatted.message, format, arguments);
  va_end(arguments);
  if (error) *error = formatted;
}

void error_set_abort_handler(void (*handler)(int status)) {
  abort_handler = handler;
}

void error_fatal(const char *format, ...) {
  char message[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  fprintf(stderr, "anisoprop: error: %s\n", message);
  if (abort_handler) abort_handler(ANISO_FAULT);
  exit(ANISO_FAULT);
}
