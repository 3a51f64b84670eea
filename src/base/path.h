/* Names of files. The caller frees every result. */
#ifndef BASE_PATH_H
#define BASE_PATH_H

/* The absolute path of the directory that holds a file. */
char *path_directory(const char *file);

/* An absolute path stays as it is, ~/ is the home directory, and the rest start from directory. */
char *path_resolve(const char *directory, const char *path);

#endif
