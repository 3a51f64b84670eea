/* The text of --help. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli/command.h"

/* commands ends at NULL. */
void help_print_overview(const Command *const *commands);
void help_print_command(const Command *command);

/* Prints text from the present column on, breaking lines between words. Ends the line. */
void help_print_wrapped(const char *text, int column, int indent);

#endif
