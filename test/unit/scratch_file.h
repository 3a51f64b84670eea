/* A file that vanishes with the program, for tests of readers. */
#ifndef TEST_SCRATCH_FILE_H
#define TEST_SCRATCH_FILE_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Gives the path of a file with this content, valid until the next call. */
static inline const char *scratch_bytes(const void *content, size_t size) {
  static FILE *file;
  static char path[32];
  if (!file) file = tmpfile();
  if (!file || ftruncate(fileno(file), 0) != 0) abort();
  if (pwrite(fileno(file), content, size, 0) != (ssize_t)size) abort();
  snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
  return path;
}

static inline const char *scratch_text(const char *text) {
  return scratch_bytes(text, strlen(text));
}

#endif
