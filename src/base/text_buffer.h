/* Builds text of any length with fprintf. */
#ifndef BASE_TEXT_BUFFER_H
#define BASE_TEXT_BUFFER_H

#include <stdio.h>

typedef struct {
  FILE *stream;
  char *text;
  size_t size;
} TextBuffer;

FILE *text_buffer_open(TextBuffer *buffer);
/* The caller frees the text. */
char *text_buffer_close(TextBuffer *buffer);

#endif
