/* A file that lives in memory, for tests of readers. */
#ifndef TEST_SCRATCH_FILE_H
#define TEST_SCRATCH_FILE_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Gives the path of a file with this content, valid until the next call. */
static inline const char *scratch_bytes(const void *content, size_t size) {
  static int file = -1;
  static char path[32];
  if (file < 0) file = memfd_create("scratch", 0);
  if (file < 0 || ftruncate(file, 0) != 0) abort();
  if (pwrite(file, content, size, 0) != (ssize_t)size) abort();
  snprintf(path, sizeof path, "/dev/fd/%d", file);
  return path;
}

static inline const char *scratch_text(const char *text) {
  return scratch_bytes(text, strlen(text));
}

#endif
