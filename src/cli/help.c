#include "cli/help.h"

#include <stdio.h>
#include <string.h>

enum { PAGE_WIDTH = 100, HELP_COLUMN = 28 };

void help_print_wrapped(const char *text, int column, int indent) {
  if (column >= indent) column = printf("\n") - 1;
  for (text += strspn(text, " \n"); *text; text += strspn(text, " \n")) {
    int length = (int)strcspn(text, " \n");
    if (column > indent && column + 1 + length > PAGE_WIDTH) column = printf("\n") - 1;
    column += printf("%*s%.*s", column < indent ? indent - column : 1, "", length, text);
    text += length;
  }
  putchar('\n');
}

void help_print_overview(const Command *const *commands) {
  puts("anisoprop solves the transport of Galactic cosmic rays in 3D, with anisotropic diffusion.\n"
       "\nUsage: anisoprop COMMAND [ARGUMENTS]\n"
       "       anisoprop COMMAND --help\n"
       "       anisoprop --version\n"
       "\nCommands:");
  for (; *commands; commands++)
    help_print_wrapped((*commands)->summary, printf("  %s", (*commands)->name), 12);
  puts("\nExample:\n"
       "  mpirun anisoprop run input/set3.yaml -o results/set3\n"
       "\nExit status: 0 done, 2 bad input, 3 not converged, 4 a file could not be written,\n"
       "75 stopped with a checkpoint.");
}

static void print_usage(const Command *command) {
  bool optional = false;
  printf("Usage: anisoprop %s", command->name);
  if (command->operands) printf(" %s", command->operands);
  for (const Option *option = command->options; option && option->name; option++) {
    optional |= !option->required;
    if (option->required)
      printf(" %s %s", option->alias ? option->alias : option->name, option->value);
  }
  printf("%s%s\n", optional ? " [OPTIONS]" : "", command->parallel ? " [PETSc options]" : "");
}

static void print_option(const Option *option) {
  int column = printf("  ");
  if (option->alias) column += printf("%s, ", option->alias);
  column += printf("%s", option->name);
  if (option->value) column += printf(" %s%s", option->value, option->repeatable ? " ..." : "");
  help_print_wrapped(option->help, column, HELP_COLUMN);
}

static void print_lines(const char *text, int indent) {
  while (*text) {
    int length = (int)strcspn(text, "\n");
    printf("%*s%.*s\n", indent, "", length, text);
    text += length + (text[length] == '\n');
  }
}

void help_print_command(const Command *command) {
  print_usage(command);
  printf("\n%s.\n", command->summary);
  if (command->description) print_lines(command->description, 0);
  puts("\nOptions:");
  for (const Option *option = command->options; option && option->name; option++)
    print_option(option);
  print_option(&(Option){.name = "--help", .alias = "-h", .help = "Print this text"});
  puts("\nExample:");
  print_lines(command->example, 2);
}
