#include "base/text_buffer.h"

#include "base/error.h"

FILE *text_buffer_open(TextBuffer *buffer) {
  buffer->stream = open_memstream(&buffer->text, &buffer->size);
  if (!buffer->stream) error_fatal("out of memory");
  return buffer->stream;
}

char *text_buffer_close(TextBuffer *buffer) {
  int failed = ferror(buffer->stream);
  if (fclose(buffer->stream) != 0 || failed) error_fatal("out of memory");
  return buffer->text;
}
