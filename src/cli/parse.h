/* Turns the words of a command line into a command's arguments. */
#ifndef CLI_PARSE_H
#define CLI_PARSE_H

#include "cli/command.h"

/* words are those after the command's name. Free the arguments whatever the outcome. */
AnisoStatus arguments_parse(const Command *command, int count, char *const words[],
                            Arguments *arguments, AnisoError *error);
void arguments_free(Arguments *arguments);

#endif
