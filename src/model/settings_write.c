/* Writes settings as YAML that reads back exactly. */
#include "base/memory.h"
#include "base/text_buffer.h"
#include "model/setting_value.h"
#include "model/yaml_text.h"

#include <string.h>

enum { LONGEST_INLINE_MAP = 4 };

static void write_real(FILE *stream, const Parameter *row, double number) {
  char text[YAML_NUMBER_SIZE];
  fputs(number == 0 && row->zero_word ? row->zero_word : yaml_text_number(number, text), stream);
}

static void write_integer(FILE *stream, const Parameter *row, int number) {
  if (number == 0)
    write_real(stream, row, 0);
  else
    fprintf(stream, "%d", number);
}

static void write_text(FILE *stream, const char *text) {
  yaml_text_write(stream, text ? text : "none", text != NULL);
}

static void write_reals(FILE *stream, const Parameter *row, const double *numbers, int count) {
  fputc('[', stream);
  for (int i = 0; i < count; i++) {
    if (i > 0) fputs(", ", stream);
    write_real(stream, row, numbers[i]);
  }
  fputc(']', stream);
}

/* A map if there are values, or else a list. */
static void write_nuclei(FILE *stream, const Parameter *row, const Nucleus *nuclei,
                         const double *values, int count) {
  bool map = row->type == PARAMETER_NUCLEUS_MAP;
  char name[NUCLEUS_NAME_SIZE];
  fputc(map ? '{' : '[', stream);
  for (int i = 0; i < count; i++) {
    fprintf(stream, "%s%s%s", i > 0 ? ", " : "", nucleus_name(nuclei[i], name), map ? ": " : "");
    if (map && values) write_real(stream, row, values[i]);
  }
  fputc(map ? '}' : ']', stream);
}

static void write_value(FILE *stream, const Parameter *row, const void *settings);

static void write_record(FILE *stream, const Parameter *row, const RecordList *list, int index) {
  fputc('{', stream);
  for (const Parameter *member = row->members; member->key; member++) {
    fprintf(stream, "%s%s: ", member > row->members ? ", " : "", member->key);
    write_value(stream, member, (const char *)list->items + (size_t)index * row->member_size);
  }
  fputc('}', stream);
}

static void write_records(FILE *stream, const Parameter *row, const RecordList *list) {
  fputc('[', stream);
  for (int i = 0; i < list->count; i++) {
    if (i > 0) fputs(", ", stream);
    write_record(stream, row, list, i);
  }
  fputc(']', stream);
}

static void write_value(FILE *stream, const Parameter *row, const void *settings) {
  const void *value = (const char *)settings + row->offset;
  const RealList *reals = value;
  const NucleusMap *map = value;
  const NucleusList *list = value;
  switch (row->type) {
  case PARAMETER_REAL:
    write_real(stream, row, *(const double *)value);
    break;
  case PARAMETER_INTEGER:
    write_integer(stream, row, *(const int *)value);
    break;
  case PARAMETER_FLAG:
    fputs(*(const bool *)value ? "true" : "false", stream);
    break;
  case PARAMETER_CHOICE:
    fputs(row->choices[*(const int *)value], stream);
    break;
  case PARAMETER_TEXT:
  case PARAMETER_PATH:
    write_text(stream, *(char *const *)value);
    break;
  case PARAMETER_VECTOR:
    write_reals(stream, row, value, 3);
    break;
  case PARAMETER_REAL_LIST:
    write_reals(stream, row, reals->values, reals->count);
    break;
  case PARAMETER_RECORD_LIST:
    write_records(stream, row, value);
    break;
  case PARAMETER_NUCLEUS_MAP:
    if (map->given)
      write_nuclei(stream, row, map->nuclei, map->values, map->count);
    else
      fputs("default", stream);
    break;
  case PARAMETER_NUCLEUS_LIST:
    if (list->all)
      fputs("all", stream);
    else
      write_nuclei(stream, row, list->nuclei, NULL, list->count);
    break;
  }
}

static void write_entry(FILE *stream, const Parameter *row, const void *settings, int indent) {
  const void *value = (const char *)settings + row->offset;
  const RecordList *records = value;
  const NucleusMap *map = value;
  if (row->type == PARAMETER_RECORD_LIST && records->count > 0) {
    for (int i = 0; i < records->count; i++) {
      fprintf(stream, "\n%*s- ", indent + 2, "");
      write_record(stream, row, records, i);
    }
  } else if (row->type == PARAMETER_NUCLEUS_MAP && map->count > LONGEST_INLINE_MAP) {
    char name[NUCLEUS_NAME_SIZE];
    for (int i = 0; i < map->count; i++) {
      fprintf(stream, "\n%*s%s: ", indent + 2, "", nucleus_name(map->nuclei[i], name));
      write_real(stream, row, map->values[i]);
    }
  } else {
    fputc(' ', stream);
    write_value(stream, row, settings);
  }
  fputc('\n', stream);
}

static void write_section(FILE *stream, const Parameter *table, const void *settings,
                          const char *section, int indent) {
  for (const Parameter *row = table; row->key; row++) {
    int length = (int)key_child_length(row->key, section);
    if (length == 0 || key_child_seen(table, row, section)) continue;
    const char *name = key_child(row->key, section);
    fprintf(stream, "%*s%.*s:", indent, "", length, name);
    if (name[length] == '\0') {
      write_entry(stream, row, settings, indent);
      continue;
    }
    char below[KEY_SIZE];
    snprintf(below, sizeof below, "%.*s", (int)(name - row->key) + length, row->key);
    fputc('\n', stream);
    write_section(stream, table, settings, below, indent + 2);
  }
}

void settings_write(FILE *stream, const Parameter *table, const void *settings) {
  write_section(stream, table, settings, "", 0);
}

char *settings_value_text(const Parameter *row, const void *settings) {
  TextBuffer buffer;
  write_value(text_buffer_open(&buffer), row, settings);
  return text_buffer_close(&buffer);
}

bool settings_value_equal(const Parameter *row, const void *a, const void *b) {
  if (memcmp((const char *)a + row->offset, (const char *)b + row->offset, value_size(row)) == 0)
    return true;
  char *a_text = settings_value_text(row, a), *b_text = settings_value_text(row, b);
  bool equal = strcmp(a_text, b_text) == 0;
  free(a_text);
  free(b_text);
  return equal;
}
