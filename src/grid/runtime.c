/* Starts and ends MPI and PETSc. */
#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text_file.h"
#include "grid/ranks.h"

#include <anisoprop.h>
#include <ctype.h>
#include <petscsys.h>
#include <string.h>

enum { MAX_OPTIONS_FILE_BYTES = 1 << 16, MAX_OPTION_WORDS = 1000, MAX_OPTION_LENGTH = 200 };

static bool started_mpi, started_petsc;

/* PETSc keeps pointers to its arguments until it ends. */
static struct {
  int count;
  char *words[MAX_OPTION_WORDS + 1];
} options;

static void abort_all_ranks(int status) {
  int ranks = 1, ended = 0;
  MPI_Finalized(&ended);
  if (!ended) MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (ranks > 1) MPI_Abort(MPI_COMM_WORLD, status);
}

static bool has_launcher(void) {
  static const char *const signs[] = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK",
                                      "SLURM_STEP_ID", "ALPS_APP_PE"};
  for (int s = 0; s < COUNT_OF(signs); s++)
    if (getenv(signs[s])) return true;
  return false;
}

/* A lone process needs no daemon and no network, whose set-up takes most of a second. */
static void start_mpi(void) {
  static const char *const lone[][2] = {
      {"OMPI_MCA_pml", "ob1"}, {"OMPI_MCA_btl", "self"}, {"OMPI_MCA_ess_singleton_isolated", "1"}};
  bool alone = !has_launcher();
  for (int s = 0; alone && s < COUNT_OF(lone); s++) setenv(lone[s][0], lone[s][1], 0);
  REQUIRE(MPI_Init(NULL, NULL));
  started_mpi = true;
}

static AnisoStatus add_word(const char *word, AnisoError *error) {
  if (options.count == MAX_OPTION_WORDS)
    return FAIL(error, ANISO_BAD_INPUT, "the PETSc options pass the limit of %d words",
                MAX_OPTION_WORDS);
  if (word[0] == '-' && strlen(word) > MAX_OPTION_LENGTH)
    return FAIL(error, ANISO_BAD_INPUT, "%.60s...: too long for a PETSc option", word);
  options.words[options.count++] = text_duplicate(word);
  return ANISO_OK;
}

/* Cuts the next word, which may stand in double quotes, from a line. NULL at its end. */
static char *take_word(char **line) {
  char *word = *line + strspn(*line, " \t");
  if (*word == '\0') return NULL;
  bool quoted = *word == '"';
  word += quoted;
  char *end = word + strcspn(word, quoted ? "\"" : " \t");
  *line = *end ? end + 1 : end;
  *end = '\0';
  return word;
}

static AnisoStatus add_lines(const char *path, char *text, AnisoError *error) {
  for (int number = 1; text; number++) {
    char *line = strsep(&text, "\n");
    line[strcspn(line, "#")] = '\0';
    char *word = take_word(&line);
    if (word && (word[0] != '-' || !isalpha((unsigned char)word[1])))
      return FAIL(error, ANISO_BAD_INPUT, "%s:%d: '%.60s' is not a PETSc option such as -log_view",
                  path, number, word);
    for (; word; word = take_word(&line)) {
      if (strcmp(word, "-options_file") == 0)
        return FAIL(error, ANISO_BAD_INPUT, "%s:%d: an options file cannot name another", path,
                    number);
      TRY(add_word(word, error));
    }
  }
  return ANISO_OK;
}

/* PETSc reads such a file on rank 0 alone, and a fault in it leaves the other ranks waiting. */
static AnisoStatus add_file(const char *path, AnisoError *error) {
  if (!path) return FAIL(error, ANISO_BAD_INPUT, "-options_file needs the name of a file");
  char *text = NULL;
  TRY(text_file_read(path, MAX_OPTIONS_FILE_BYTES, &text, error));
  AnisoStatus status = add_lines(path, text, error);
  free(text);
  return status;
}

static AnisoStatus gather_options(int argc, char *const argv[], AnisoError *error) {
  TRY(add_word(argv && argc > 0 ? argv[0] : "anisoprop", error));
  /* SIGTERM and SIGUSR1 ask for a checkpoint, so PETSc must not take them. */
  TRY(add_word("-no_signal_handler", error));
  TRY(add_word("true", error));
  for (int a = 1; argv && a < argc; a++) {
    bool names_file = strcmp(argv[a], "-options_file") == 0;
    a += names_file;
    TRY(names_file ? add_file(a < argc ? argv[a] : NULL, error) : add_word(argv[a], error));
  }
  return ANISO_OK;
}

static AnisoStatus start_petsc(int argc, char *const argv[], AnisoError *error) {
  AnisoError cause;
  AnisoStatus status = ranks_agree(MPI_COMM_WORLD, gather_options(argc, argv, &cause), &cause);
  if (status != ANISO_OK) return FAIL(error, status, "%s", cause.message);
  int count = options.count;
  char **words = options.words;
  REQUIRE(PetscInitialize(&count, &words, NULL, NULL));
  started_petsc = true;
  return ANISO_OK;
}

AnisoStatus aniso_initialize(int argc, char *const argv[], AnisoError *error) {
  int running = 0, ended = 0, rank = 0;
  REQUIRE(MPI_Finalized(&ended));
  if (ended) return FAIL(error, ANISO_BAD_INPUT, "MPI has ended, and cannot be started again");
  REQUIRE(MPI_Initialized(&running));
  if (!running) start_mpi();
  REQUIRE(MPI_Comm_rank(MPI_COMM_WORLD, &rank));
  log_set_speaking(rank == 0);
  error_set_abort_handler(abort_all_ranks);
  PetscBool petsc_running = PETSC_FALSE;
  REQUIRE(PetscInitialized(&petsc_running));
  return petsc_running ? ANISO_OK : start_petsc(argc, argv, error);
}

void aniso_finalize(void) {
  if (started_petsc) REQUIRE(PetscFinalize());
  if (started_mpi) REQUIRE(MPI_Finalize());
  started_petsc = started_mpi = false;
  error_set_abort_handler(NULL);
  while (options.count > 0) free(options.words[--options.count]);
  memset(&options, 0, sizeof options);
}
