/* A command of the program. Each is one file, command_NAME.c, and one line in main.c. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "model/model.h"

#include <anisoprop_status.h>
#include <stdbool.h>

typedef struct {
  const char *name;  /* "--output"; a table ends at a NULL name */
  const char *value; /* what help calls its value, such as "DIR"; NULL for a flag */
  const char *help;
  const char *alias; /* "-o", or NULL */
  bool required, repeatable;
} Option;

#define OUTPUT_OPTION(value_name, text)                                                            \
  { .name = "--output", .alias = "-o", .value = (value_name), .help = (text), .required = true }
#define SET_OPTION                                                                                 \
  {                                                                                                \
    .name = "--set", .value = "KEY=VALUE", .repeatable = true,                                     \
    .help = "Give a dotted key of the model a YAML value"                                          \
  }

typedef struct {
  const Option *option;
  const char *value;
} GivenOption;

/* The strings point into the program's argv. */
typedef struct {
  int operand_count, option_count, petsc_count;
  const char **operands;
  GivenOption *options;
  const char **petsc_words; /* single-dash options and their values */
} Arguments;

enum { ANY_NUMBER_OF_OPERANDS = -1 };

typedef struct {
  const char *name;
  const char *summary;     /* one line, no full stop */
  const char *operands;    /* as help shows them: "DIR DATA..." */
  const char *description; /* further lines of help, or NULL */
  const char *example;     /* one or more command lines */
  int min_operands, max_operands;
  const Option *options; /* or NULL */
  /* Starts MPI and PETSc, and takes PETSc's options. run is then called on every rank of
   * MPI_COMM_WORLD and returns the same status on all; rank 0 prints the message. */
  bool parallel;
  AnisoStatus (*run)(const Arguments *arguments, AnisoError *error);
} Command;

/* Options go by their long name. */
bool arguments_has(const Arguments *arguments, const char *name);
/* NULL if the option was not given. */
const char *arguments_value(const Arguments *arguments, const char *name);
/* The value that a repeatable option had the nth time, from 0; NULL after the last. */
const char *arguments_nth_value(const Arguments *arguments, const char *name, int n);

/* These leave their result alone if the option was not given. */
AnisoStatus arguments_integer(const Arguments *arguments, const char *name, int min, int max,
                              int *value, AnisoError *error);
/* Exactly count numbers, with commas between them. */
AnisoStatus arguments_numbers(const Arguments *arguments, const char *name, int count,
                              double *values, AnisoError *error);
/* The value's position in choices, which ends at NULL. */
AnisoStatus arguments_choice(const Arguments *arguments, const char *name,
                             const char *const *choices, int *choice, AnisoError *error);

/* Applies each --set in turn. */
AnisoStatus arguments_apply_settings(const Arguments *arguments, Model *model, AnisoError *error);
/* Reads the file, applies each --set and runs model_check. In a parallel command it is collective,
 * and all ranks get the same status. On failure *model is NULL. */
AnisoStatus arguments_read_model(const Arguments *arguments, const char *path, Model **model,
                                 AnisoError *error);

#endif
