/* The one reader of users' text tables. */
#ifndef IO_TABLE_H
#define IO_TABLE_H

#include <anisoprop_status.h>

typedef struct Table Table;

/* Finds the encoding, the separator, the decimal mark and the header row, if there is one. */
AnisoStatus table_read(const char *path, Table **table, AnisoError *error);
void table_destroy(Table *table);

int table_rows(const Table *table);
int table_columns(const Table *table);
/* The file's line number for a row. */
int table_line(const Table *table, int row);

/* Comment and title lines, in order, without the comment mark. */
int table_note_count(const Table *table);
const char *table_note(const Table *table, int note);

/* Ignores letter case. -1 if there is no such column. */
int table_find_column(const Table *table, const char *name);
AnisoStatus table_require_column(const Table *table, const char *name, int *column,
                                 AnisoError *error);

const char *table_text(const Table *table, int row, int column);
AnisoStatus table_number(const Table *table, int row, int column, double *value, AnisoError *error);

/* Writes "FILE:LINE: COLUMN: cause" and returns ANISO_BAD_INPUT. column may be -1. */
AnisoStatus table_reject(const Table *table, int row, int column, AnisoError *error,
                         const char *format, ...) __attribute__((format(printf, 5, 6)));

#endif
