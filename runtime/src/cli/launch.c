/* What an executable must make up for when a launcher has started it. */

#include "cli/launch.h"

#include <errno.h>
#include <unistd.h>

typedef struct launcher {
  /* The variable that counts its processes. */
  const char *variable, *advice;
} launcher;

/* Slurm comes last, since the others start their helpers through it. */
static const launcher launchers[] = {
    {"OMPI_COMM_WORLD_SIZE", "use the mpirun of the MPI that compiled it"},
    {"PMI_SIZE", "use the mpirun of the MPI that compiled it, or another "
                 "choice of srun --mpi"},
    {"SLURM_STEP_NUM_TASKS",
     "give srun --mpi=pmix for Open MPI, or --mpi=pmi2 for MPICH"}};

static void tell_of_separate_jobs(const tnc_request *request, long processes,
                                  const char *advice) {
  /* Without MPI, it may well be a step that each rank of some program takes. */
  bool has_mpi = request->world.has_mpi;
  if (has_mpi || !request->options.quiet)
    tnc_say(has_mpi ? "warning" : "note",
            "this is one of %ld processes that were started as separate jobs, "
            "so each does all the work; %s",
            processes,
            has_mpi ? advice : "compile with --mpi, or give each a --part");
}

void tnc_notice_separate_jobs(const tnc_request *request) {
  const tnc_options *options = &request->options;
  if (request->world.size > 1 || options->part.count ||
      options->slices.is_given)
    return;
  for (size_t i = 0; i < sizeof launchers / sizeof *launchers; ++i) {
    const char *value = getenv(launchers[i].variable);
    if (!value)
      continue;
    long processes = strtol(value, NULL, 10);
    if (processes > 1)
      tell_of_separate_jobs(request, processes, launchers[i].advice);
    return;
  }
}

static bool is_standard_input(const char *path) {
  return path && (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdin") == 0);
}

/* Collective. Goes on to the end, whatever becomes of `copy`. */
static void copy_standard_input(const tnc_request *request, FILE *copy) {
  struct {
    size_t bytes;
    char data[1 << 16];
  } piece = {0};
  do {
    if (tnc_is_root(request))
      piece.bytes = fread(piece.data, 1, sizeof piece.data, stdin);
    /* An endless input ends when the disk is full. */
    if (tnc_is_root(request) && (!copy || ferror(copy)))
      piece.bytes = 0;
    tnc_comm_broadcast(&piece, sizeof piece);
    if (copy)
      fwrite(piece.data, 1, piece.bytes, copy);
  } while (piece.bytes == sizeof piece.data);
}

bool tnc_share_standard_input(const tnc_request *request, tnc_error *error) {
  const tnc_options *options = &request->options;
  int64_t is_read = is_standard_input(options->bitstrings) ||
                    is_standard_input(options->xeb) ||
                    is_standard_input(options->parameters);
  tnc_comm_max(&is_read, 1);
  if (request->world.size == 1 || !is_read)
    return true;
  FILE *copy = tmpfile();
  copy_standard_input(request, copy);
  bool ok = copy && !ferror(stdin) && !ferror(copy) &&
            fseek(copy, 0, SEEK_SET) == 0 &&
            dup2(fileno(copy), STDIN_FILENO) >= 0;
  if (!ok)
    tnc_describe(error, "cannot copy standard input to a temporary file: %s",
                 strerror(errno));
  clearerr(stdin);
  if (copy)
    fclose(copy);
  return ok;
}
