#include "model/yaml_text.h"

#include "base/text_buffer.h"
#include "base/text_file.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { STRAY_BYTES = 0xf700 };

static const char no_break_space[] = "\xc2\xa0";

static const char *next_line(const char *line) {
  const char *end = strchrnul(line, '\n');
  return *end ? end + 1 : end;
}

static bool is_blank_or_comment(const char *line) {
  return strchr("#\n", line[strspn(line, " \t")]) != NULL;
}

/* "\t  key" lines up with "\t- key" at any tab width; spaces before any tab do not. */
static bool indents_with_spaces(const char *text) {
  for (const char *line = text; *line; line = next_line(line))
    if (*line == ' ' && !is_blank_or_comment(line)) return true;
  return false;
}

char *yaml_text_tidy_indentation(const char *text) {
  TextBuffer buffer;
  FILE *stream = text_buffer_open(&buffer);
  bool mixed = indents_with_spaces(text);
  for (const char *at = text; *at;) {
    const char *end = next_line(at);
    if (is_blank_or_comment(at))
      for (; *at == ' ' || *at == '\t'; at++) fputc(' ', stream);
    for (; !mixed && *at == '\t'; at++) fputs("    ", stream);
    for (; at < end; at++) {
      bool no_break = strncmp(at, no_break_space, 2) == 0;
      fputc(no_break ? ' ' : *at, stream);
      at += no_break;
    }
  }
  return text_buffer_close(&buffer);
}

bool yaml_text_indents_with_tab(const char *text, int line) {
  for (; line > 1; line--) text = next_line(text);
  return text[strspn(text, " -")] == '\t';
}

int yaml_text_line_at(const char *text, size_t offset) {
  int line = 1;
  for (size_t i = 0; i < offset && text[i]; i++) line += text[i] == '\n';
  return line;
}

/* The length of the UTF-8 character at text, or 0 for a stray byte. */
static int decode(const unsigned char *text, uint32_t *code) {
  static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
  *code = text[0];
  if (*code < 0x80) return 1;
  if (*code < 0xc0 || *code > 0xf4) return 0;
  int length = *code >= 0xf0 ? 4 : *code >= 0xe0 ? 3 : 2;
  *code &= 0x7fU >> length;
  for (int i = 1; i < length; i++) {
    if ((text[i] & 0xc0) != 0x80) return 0;
    *code = *code << 6 | (text[i] & 0x3fU);
  }
  bool surrogate = *code >= 0xd800 && *code < 0xe000;
  return *code < smallest[length] || *code > 0x10ffff || surrogate ? 0 : length;
}

static bool carries_stray_byte(uint32_t code) {
  return code >= STRAY_BYTES + 0x80 && code <= STRAY_BYTES + 0xff;
}

/* The result is ASCII, so that it is safe in any file that holds the model. */
static void write_quoted(FILE *stream, const char *text) {
  fputc('"', stream);
  for (const unsigned char *at = (const unsigned char *)text; *at;) {
    uint32_t code = 0;
    int length = decode(at, &code);
    if (length == 0 || carries_stray_byte(code)) {
      code = STRAY_BYTES + *at;
      length = 1;
    }
    if (code == '"' || code == '\\')
      fprintf(stream, "\\%c", (int)code);
    else if (code >= ' ' && code <= '~')
      fputc((int)code, stream);
    else
      fprintf(stream, code > 0xffff ? "\\U%08X" : "\\u%04X", code);
    at += length;
  }
  fputc('"', stream);
}

void yaml_text_write(FILE *stream, const char *text, bool quoted) {
  static const char plain[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_./+-";
  bool safe = text[strspn(text, plain)] == '\0' && text[strspn(text, "-.")] != '\0';
  if (safe && !quoted)
    fputs(text, stream);
  else
    write_quoted(stream, text);
}

void yaml_text_restore_bytes(char *text) {
  char *out = text;
  for (const char *at = text; *at;) {
    uint32_t code = 0;
    int length = decode((const unsigned char *)at, &code);
    bool stray = length > 0 && carries_stray_byte(code);
    *out++ = (char)(stray ? (int)code - STRAY_BYTES : *at);
    at += stray ? length : 1;
  }
  *out = '\0';
}

static bool reads_back(char text[YAML_NUMBER_SIZE], int digits, double value) {
  snprintf(text, YAML_NUMBER_SIZE, "%.*g", digits, value);
  char *comma = strchr(text, ','); /* of the caller's locale */
  if (comma) *comma = '.';
  double read = NAN;
  return text_to_number(text, &read) && read == value;
}

const char *yaml_text_number(double value, char text[YAML_NUMBER_SIZE]) {
  if (!reads_back(text, 6, value))
    for (int digits = 15; digits <= 17 && !reads_back(text, digits, value);) digits++;
  char *exponent = strchr(text, 'e');
  if (exponent && !strchr(text, '.')) {
    memmove(exponent + 2, exponent, strlen(exponent) + 1);
    exponent[0] = '.';
    exponent[1] = '0';
  }
  return text;
}
