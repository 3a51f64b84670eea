#include "base/path.h"

#include "base/memory.h"

#include <libgen.h>
#include <string.h>

char *path_directory(const char *file) {
  char *copy = text_duplicate(file);
  const char *directory = dirname(copy);
  char *absolute = realpath(directory, NULL);
  if (!absolute) absolute = text_duplicate(directory);
  free(copy);
  return absolute;
}

char *path_resolve(const char *directory, const char *path) {
  const char *home = getenv("HOME");
  if (path[0] == '/') return text_duplicate(path);
  if (home && strncmp(path, "~/", 2) == 0) return text_format("%s%s", home, path + 1);
  while (strncmp(path, "./", 2) == 0) path += 2;
  return text_format("%s/%s", strcmp(directory, "/") == 0 ? "" : directory, path);
}
