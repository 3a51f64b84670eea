/* Short forms for rows of the table of parameters whose key is spelt like its member. */
#ifndef MODEL_KEY_ROWS_H
#define MODEL_KEY_ROWS_H

#include "model/model.h"

/* The arguments after the default are the help text and any designated members. */
#define MEMBER_ROW(Struct, member, kind, value, ...)                                               \
  {                                                                                                \
    .key = #member, .type = PARAMETER_##kind, .offset = offsetof(Struct, member),                  \
    .fallback = (value), .help = __VA_ARGS__                                                       \
  }
#define ROW(...) MEMBER_ROW(Model, __VA_ARGS__)

#define POSITIVE .range = RANGE_POSITIVE
#define NON_NEGATIVE .range = RANGE_NON_NEGATIVE
#define BETWEEN(low, high) .range = RANGE_BETWEEN, .min = (low), .max = (high)
#define POSITIVE_OR(word) .range = RANGE_POSITIVE, .zero_word = (word)
#define COEFFICIENT .effect = AFFECTS_COEFFICIENTS
#define RECORDS(Struct, rows) .members = (rows), .member_size = sizeof(Struct)

#endif
