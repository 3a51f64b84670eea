/* The characters of YAML: indentation, quoting and numbers. */
#ifndef MODEL_YAML_TEXT_H
#define MODEL_YAML_TEXT_H

#include <stdbool.h>
#include <stdio.h>

enum { YAML_NUMBER_SIZE = 40 };

/* YAML forbids tabs in indentation. Turns them into spaces where their width cannot matter, and
 * no-break spaces too. The caller frees the result. */
char *yaml_text_tidy_indentation(const char *text);
bool yaml_text_indents_with_tab(const char *text, int line);
int yaml_text_line_at(const char *text, size_t offset);

/* A scalar on one line, in quotes if asked for or needed. */
void yaml_text_write(FILE *stream, const char *text, bool quoted);
/* File names need not be UTF-8, so quoting carries stray bytes as U+F780 to U+F7FF. Undoes that. */
void yaml_text_restore_bytes(char *text);

/* The fewest digits that read back exactly, in a form that YAML 1.1 readers take for a number. */
const char *yaml_text_number(double value, char text[YAML_NUMBER_SIZE]);

#endif
