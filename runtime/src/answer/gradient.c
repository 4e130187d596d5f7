/* Hands a value and its derivatives to the user, as text or as an .npz file. */

#include "answer/output.h"

#include "io/decimal.h"
#include "io/npy_format.h"
#include "io/npz_writer.h"
#include "query/variables.h"

#include <inttypes.h>

/* The reals in each number that the user is given. */
static size_t count_columns(const tnc_job *job) {
  return job->answer == TNC_ANSWER_REAL_PARTS ? 1 : tnc_components(job->scalar);
}

static void print_element(const tnc_job *job, const tnc_sum *sum,
                          uint64_t element, tnc_decimal_cache *cache) {
  double value[2] = {0, 0};
  tnc_sum_read(sum, element, 1, value);
  int64_t exponent = *tnc_sum_exponent(sum, element / sum->layout.elements);
  for (size_t column = 0; column < count_columns(job); ++column) {
    char text[TNC_DECIMAL_ROOM];
    char *end =
        tnc_write_decimal(text, value[column], exponent,
                          tnc_is_single(tnc_job_output_scalar(job)), cache);
    printf("%.*s%c", (int)(end - text), text,
           column + 1 < count_columns(job) ? ' ' : '\n');
  }
}

/* Such as "theta" or "arr_1[0,2]". */
static void print_name(const tnc_variable *variable, uint64_t element) {
  fputs(variable->name, stdout);
  uint64_t stride = variable->elements;
  for (uint32_t axis = 0; axis < variable->rank; ++axis) {
    stride /= (uint64_t)variable->shape[axis];
    printf("%c%" PRIu64, axis ? ',' : '[',
           element / stride % (uint64_t)variable->shape[axis]);
  }
  fputs(variable->rank ? "] " : " ", stdout);
}

static bool print_gradient(const tnc_job *job, const tnc_sum *sum) {
  tnc_decimal_cache cache = {0};
  for (uint64_t row = 0; row < tnc_job_rows(job) && !ferror(stdout); ++row) {
    uint64_t start = row * tnc_job_row_elements(job);
    if (job->bitstrings.qubits) {
      char *bits = tnc_show_bitstring(&job->readout,
                                      tnc_bitstring_at(&job->bitstrings, row));
      printf("%s ", bits);
      free(bits);
    }
    print_element(job, sum, start, &cache);
    for (tnc_variable at = {0}; tnc_next_variable(job, &at);)
      for (uint64_t i = 0; i < at.elements && !ferror(stdout); ++i) {
        print_name(&at, i);
        print_element(job, sum, start + at.first + i, &cache);
      }
  }
  return tnc_finish_printing();
}

typedef struct archive {
  const tnc_job *job;
  const tnc_sum *sum;
  tnc_scalar scalar;
  tnc_npz_writer writer;
  /* The elements that were too small to keep their digits. */
  uint64_t spoilt;
} archive;

static void save_elements(archive *to, uint64_t first, uint64_t end) {
  bool single = tnc_is_single(to->scalar);
  while (first < end && !to->writer.file.failure) {
    double values[2 * TNC_CHUNK];
    float floats[2 * TNC_CHUNK];
    size_t count =
        tnc_read_for_user(to->sum, first, end, to->scalar, values, &to->spoilt);
    for (size_t i = 0; single && i < count * tnc_components(to->scalar); ++i)
      floats[i] = (float)values[i];
    tnc_npz_append(&to->writer, single ? (void *)floats : (void *)values,
                   count * tnc_scalar_bytes(to->scalar));
    first += count;
  }
}

/* The part of each row that `array` has. */
static void save_array(archive *to, tnc_variable array) {
  const tnc_job *job = to->job;
  int64_t shape[TNC_NPY_MAX_RANK] = {(int64_t)tnc_job_rows(job)};
  for (uint32_t axis = 0; axis < array.rank; ++axis)
    shape[job->is_list + axis] = array.shape[axis];
  tnc_npz_begin(&to->writer, array.name,
                tnc_components(to->scalar) == 2 ? 'c' : 'f',
                tnc_scalar_bytes(to->scalar), job->is_list + array.rank, shape);
  for (uint64_t row = 0; row < tnc_job_rows(job); ++row) {
    uint64_t first = row * tnc_job_row_elements(job) + array.first;
    save_elements(to, first, first + array.elements);
  }
}

static bool save_gradient(const tnc_job *job, const tnc_sum *sum,
                          const char *path, tnc_error *error) {
  archive to = {job, sum};
  for (tnc_variable at = {0}; tnc_next_variable(job, &at);)
    if (!tnc_npy_check_rank(path, job->is_list + at.rank, error))
      return false;
  if (!tnc_choose_file_scalar(job, sum, path, &to.scalar, error) ||
      !tnc_atomic_open(&to.writer.file, path, 0, error))
    return false;
  if (job->answer == TNC_ANSWER_REAL_PARTS)
    to.scalar = TNC_F64;

  save_array(&to, (tnc_variable){"value", .elements = 1});
  /* The angles of a circuit make one array. */
  int64_t angles = job->shape[0] - 1;
  if (job->bitstrings.count)
    save_array(&to, (tnc_variable){"gradient", 1, &angles, .first = 1,
                                   .elements = (uint64_t)angles});
  else
    for (tnc_variable at = {0}; tnc_next_variable(job, &at);)
      save_array(&to, at);
  if (!tnc_npz_commit(&to.writer, error))
    return false;
  tnc_warn_of_spoilt(path, to.spoilt);
  return true;
}

bool tnc_output_gradient(const tnc_job *job, const tnc_sum *sum,
                         const char *path) {
  tnc_error error;
  if (path && save_gradient(job, sum, path, &error))
    return true;
  if (path)
    tnc_say_printing_instead(&error);
  return print_gradient(job, sum) && !path;
}
