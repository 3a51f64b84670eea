#include "cli/parse.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/suggest.h"

#include <ctype.h>
#include <string.h>

typedef struct {
  const Command *command;
  char *const *next, *const *end;
  Arguments *arguments;
  AnisoError *error;
} Parser;

#define MISUSE(parser, format, ...)                                                                \
  FAIL((parser)->error, ANISO_BAD_INPUT, format "; see anisoprop %s --help", __VA_ARGS__,          \
       (parser)->command->name)

static bool looks_like_option(const char *word) {
  return word[0] == '-' && (word[1] == '-' || isalpha((unsigned char)word[1]));
}

static bool is_spelt(const char *name, const char *word, size_t length) {
  return name && strlen(name) == length && strncmp(name, word, length) == 0;
}

/* Takes a long name with one dash too, so that PETSc is not given "-resume". */
static const Option *find_option(const Command *command, const char *word) {
  size_t length = strcspn(word, "=");
  for (const Option *option = command->options; option && option->name; option++)
    if (is_spelt(option->name, word, length) || is_spelt(option->name + 1, word, length) ||
        is_spelt(option->alias, word, length))
      return option;
  return NULL;
}

static AnisoStatus refuse_unknown(const Parser *parser, const char *word) {
  char name[64];
  snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
  Suggestion suggestion = {.typed = name};
  suggestion_offer(&suggestion, "--help");
  for (const Option *option = parser->command->options; option && option->name; option++)
    suggestion_offer(&suggestion, option->name);
  if (!suggestion.best) return MISUSE(parser, "unknown option %s", name);
  return FAIL(parser->error, ANISO_BAD_INPUT, "unknown option %s; did you mean %s?", name,
              suggestion.best);
}

static AnisoStatus take_option(Parser *parser, const Option *option, const char *word) {
  const char *equals = strchr(word, '='), *value = equals ? equals + 1 : NULL;
  if (!option->value && value) return MISUSE(parser, "%s takes no value", option->name);
  if (option->value && !value && parser->next < parser->end && !looks_like_option(*parser->next))
    value = *parser->next++;
  if (option->value && (!value || !value[0]))
    return MISUSE(parser, "%s needs a value, %s", option->name, option->value);
  Arguments *arguments = parser->arguments;
  if (option->value && !option->repeatable && arguments_has(arguments, option->name))
    return MISUSE(parser, "%s is given twice", option->name);
  arguments->options[arguments->option_count++] = (GivenOption){option, value ? value : ""};
  return ANISO_OK;
}

/* PETSc does not say which options have a value, but a YAML file after a flag is an operand. */
static void take_petsc_option(Parser *parser, const char *word) {
  Arguments *arguments = parser->arguments;
  arguments->petsc_words[arguments->petsc_count++] = word;
  if (parser->next == parser->end || looks_like_option(*parser->next)) return;
  const char *ending = strrchr(*parser->next, '.');
  bool yaml = ending && (strcmp(ending, ".yaml") == 0 || strcmp(ending, ".yml") == 0);
  if (!yaml || strstr(word, "_file"))
    arguments->petsc_words[arguments->petsc_count++] = *parser->next++;
}

static AnisoStatus take_words(Parser *parser) {
  Arguments *arguments = parser->arguments;
  bool only_operands = false;
  while (parser->next < parser->end) {
    const char *word = *parser->next++;
    const Option *option = find_option(parser->command, word);
    if (only_operands || !looks_like_option(word))
      arguments->operands[arguments->operand_count++] = word;
    else if (strcmp(word, "--") == 0)
      only_operands = true;
    else if (option)
      TRY(take_option(parser, option, word));
    else if (parser->command->parallel && word[1] != '-')
      take_petsc_option(parser, word);
    else
      return refuse_unknown(parser, word);
  }
  return ANISO_OK;
}

static AnisoStatus check_complete(const Parser *parser) {
  const Command *command = parser->command;
  const Arguments *arguments = parser->arguments;
  if (arguments->operand_count < command->min_operands)
    return MISUSE(parser, "%s needs %s", command->name, command->operands);
  if (command->max_operands != ANY_NUMBER_OF_OPERANDS &&
      arguments->operand_count > command->max_operands)
    return MISUSE(parser, "unexpected argument '%.200s'",
                  arguments->operands[command->max_operands]);
  for (const Option *option = command->options; option && option->name; option++)
    if (option->required && !arguments_has(arguments, option->name))
      return MISUSE(parser, "%s needs %s %s", command->name,
                    option->alias ? option->alias : option->name, option->value);
  return ANISO_OK;
}

AnisoStatus arguments_parse(const Command *command, int count, char *const words[],
                            Arguments *arguments, AnisoError *error) {
  *arguments = (Arguments){.operands = ALLOCATE(const char *, count + 1),
                           .options = ALLOCATE(GivenOption, count),
                           .petsc_words = ALLOCATE(const char *, count + 1)};
  Parser parser = {command, words, words + count, arguments, error};
  TRY(take_words(&parser));
  return check_complete(&parser);
}

void arguments_free(Arguments *arguments) {
  free(arguments->operands);
  free(arguments->options);
  free(arguments->petsc_words);
}
