/* The checkpoint file. docs/executable.md gives its format. */

#include "checkpoint/format.h"

#include "query/variables.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <zlib.h>

/* Version 2 adds wide types, and sections after the header. A checkpoint that
   needs neither is written as version 1. */
enum { VERSION = 2 };
static const char magic[8] = "TNCCKPT";

typedef struct header {
  char magic[8];
  uint32_t version, scalar;
  uint64_t plan_digest, values_digest;
  uint64_t total_slices;
  tnc_range slices;
  uint64_t bitstrings, qubits;
  uint16_t is_list, answer;
  uint32_t rank;
  uint64_t done_ranges;
} header;

typedef struct section {
  uint64_t tag, bytes;
} section;

enum {
  END_OF_SECTIONS,
  MARKS_SECTION,
  COUNTS_SECTION,
  READOUT_SECTION,
  ORDER_SECTION,
  VARIABLES_SECTION
};

typedef struct stored_readout {
  uint32_t kind, is_reversed;
  uint64_t bits, measured_qubits;
} stored_readout;

_Static_assert(sizeof(header) == 88, "the header has no padding");

/* zlib takes 32-bit lengths. */
static uint32_t extend_crc(uint32_t crc, const void *data, size_t bytes) {
  const size_t most = (size_t)1 << 30;
  for (size_t at = 0; at < bytes; at += most)
    crc = (uint32_t)crc32(crc, (const Bytef *)data + at,
                          (uInt)tnc_min(most, bytes - at));
  return crc;
}

static void put(tnc_checkpoint_writer *writer, const void *data, size_t bytes) {
  writer->crc = extend_crc(writer->crc, data, bytes);
  tnc_atomic_write(writer->file, data, bytes);
}

static bool has_readout(const tnc_job *job) {
  return !tnc_is_same_readout(&job->readout, &(tnc_readout){0});
}

static bool needs_sections(const tnc_job *job) {
  return job->marks || tnc_is_wide(job->scalar) || job->counts ||
         job->variables || has_readout(job);
}

static void put_section(tnc_checkpoint_writer *writer, uint64_t tag,
                        const void *data, size_t bytes) {
  put(writer, &(section){tag, bytes}, sizeof(section));
  put(writer, data, bytes);
}

static void put_sections(tnc_checkpoint_writer *writer, const tnc_job *job) {
  put_section(writer, MARKS_SECTION, &job->marks, sizeof job->marks);
  if (job->counts)
    put_section(writer, COUNTS_SECTION, job->counts, tnc_job_count_bytes(job));
  const tnc_readout *readout = &job->readout;
  stored_readout stored = {readout->kind, readout->is_reversed, readout->bits,
                           readout->measured_qubits};
  if (has_readout(job))
    put_section(writer, READOUT_SECTION, &stored, sizeof stored);
  if (readout->order)
    put_section(writer, ORDER_SECTION, readout->order,
                readout->bits * sizeof *readout->order);
  if (job->variables)
    put_section(writer, VARIABLES_SECTION, job->variables, job->variable_bytes);
  put_section(writer, END_OF_SECTIONS, "", 0);
}

tnc_checkpoint_writer tnc_checkpoint_begin(tnc_atomic_file *file,
                                           const tnc_job *job,
                                           const tnc_ranges *done,
                                           const int64_t *exponents) {
  header head = {.version = needs_sections(job) ? VERSION : 1,
                 .scalar = job->scalar,
                 .plan_digest = job->plan_digest,
                 .values_digest = job->values_digest,
                 .total_slices = job->total_slices,
                 .slices = job->slices,
                 .bitstrings = job->bitstrings.count,
                 .qubits = job->bitstrings.qubits,
                 .is_list = job->is_list,
                 .answer = job->answer,
                 .rank = job->rank,
                 .done_ranges = done->count};
  memcpy(head.magic, magic, sizeof magic);
  tnc_checkpoint_writer writer = {file, 0};
  put(&writer, &head, sizeof head);
  if (needs_sections(job))
    put_sections(&writer, job);
  put(&writer, job->shape, job->rank * sizeof *job->shape);
  put(&writer, job->bitstrings.text, tnc_job_text_bytes(job));
  put(&writer, done->items, done->count * sizeof *done->items);
  put(&writer, exponents, tnc_job_exponents(job) * sizeof *exponents);
  return writer;
}

void tnc_checkpoint_append(tnc_checkpoint_writer *writer, const double *values,
                           size_t count) {
  put(writer, values, count * sizeof *values);
}

bool tnc_checkpoint_commit(tnc_checkpoint_writer *writer, tnc_error *error) {
  tnc_atomic_write(writer->file, &writer->crc, sizeof writer->crc);
  return tnc_atomic_commit(writer->file, error);
}

static bool get(const tnc_checkpoint *from, void *data, size_t bytes) {
  return bytes == 0 || fread(data, 1, bytes, from->stream) == bytes;
}

static bool fail_damaged(const tnc_checkpoint *checkpoint, tnc_error *error) {
  return TNC_FAIL(error, "%s: %s", checkpoint->path,
                  ferror(checkpoint->stream) ? strerror(errno)
                                             : "the checkpoint is damaged");
}

/* `bytes` lie between the header and the checksum. Returns to their start. */
static bool checksum_matches(const tnc_checkpoint *from, const header *head,
                             uint64_t bytes) {
  uint32_t crc = extend_crc(0, head, sizeof *head);
  unsigned char data[65536];
  while (bytes > 0) {
    size_t piece = tnc_min(bytes, sizeof data);
    if (!get(from, data, piece))
      return false;
    crc = extend_crc(crc, data, piece);
    bytes -= piece;
  }
  uint32_t stored;
  return get(from, &stored, sizeof stored) && stored == crc &&
         fseek(from->stream, sizeof *head, SEEK_SET) == 0;
}

/* Reads a table if it fits in the bytes that are `left`, or returns NULL. */
static void *get_table(const tnc_checkpoint *from, uint64_t count,
                       uint64_t size, uint64_t *left) {
  uint64_t bytes = tnc_saturating_product(count, size);
  if (bytes > *left)
    return NULL;
  *left -= bytes;
  void *table = tnc_allocate(bytes, 1);
  if (get(from, table, bytes))
    return table;
  free(table);
  return NULL;
}

/* A section of `count` integers, which must be the first of its tag. */
static bool get_integers(const tnc_checkpoint *from, uint64_t bytes,
                         uint64_t count, int64_t **integers) {
  if (*integers)
    return false;
  *integers = get_table(from, count, sizeof **integers, &bytes);
  return *integers && bytes == 0;
}

static bool get_section(tnc_checkpoint *to, section next) {
  tnc_job *job = &to->job;
  stored_readout stored;
  switch (next.tag) {
  case MARKS_SECTION:
    return next.bytes == sizeof job->marks && get(to, &job->marks, next.bytes);
  case COUNTS_SECTION:
    return get_integers(to, next.bytes, job->bitstrings.count, &job->counts);
  case READOUT_SECTION:
    if (job->readout.order || next.bytes != sizeof stored ||
        !get(to, &stored, next.bytes))
      return false;
    job->readout =
        (tnc_readout){(tnc_readout_kind)stored.kind, stored.is_reversed != 0,
                      stored.bits, stored.measured_qubits};
    return true;
  case ORDER_SECTION:
    return get_integers(to, next.bytes, job->readout.bits, &job->readout.order);
  case VARIABLES_SECTION:
    job->variable_bytes = next.bytes;
    return get_integers(to, next.bytes, next.bytes / sizeof *job->variables,
                        &job->variables);
  default:
    return false;
  }
}

static bool get_sections(tnc_checkpoint *to, uint64_t *left) {
  for (section next; *left >= sizeof next && get(to, &next, sizeof next);) {
    *left -= sizeof next;
    if (next.bytes > *left)
      return false;
    *left -= next.bytes;
    if (next.tag == END_OF_SECTIONS)
      return next.bytes == 0;
    if (!get_section(to, next))
      return false;
  }
  return false;
}

static bool is_ordered_within(const tnc_ranges *done, uint64_t tasks) {
  for (size_t i = 0; i < done->count; ++i) {
    tnc_range range = done->items[i];
    if (range.begin >= range.end || range.end > tasks ||
        (i > 0 && range.begin <= done->items[i - 1].end))
      return false;
  }
  return true;
}

static bool has_valid_bitstrings(const tnc_bitstrings *list) {
  for (size_t i = 0; i < list->count; ++i) {
    const char *bits = tnc_bitstring_at(list, i);
    if (bits[list->qubits] != '\0' || strspn(bits, "01x") != list->qubits)
      return false;
  }
  return true;
}

/* The checksum matches, but that says nothing about the program that wrote it.
 */
static bool read_job(tnc_checkpoint *to, const header *head, uint64_t left) {
  if (head->scalar > TNC_COMPLEX_WIDE || head->answer > TNC_ANSWER_REAL_PARTS ||
      head->qubits > left || head->slices.begin > head->slices.end ||
      head->slices.end > head->total_slices)
    return false;
  tnc_job *job = &to->job;
  *job = (tnc_job){.plan_digest = head->plan_digest,
                   .values_digest = head->values_digest,
                   .scalar = (tnc_scalar)head->scalar,
                   .rank = head->rank,
                   .bitstrings = {head->bitstrings, head->qubits},
                   .is_list = head->is_list,
                   .answer = (tnc_answer)head->answer,
                   .total_slices = head->total_slices,
                   .slices = head->slices};
  if (head->version > 1 && !get_sections(to, &left))
    return false;
  job->shape = get_table(to, head->rank, sizeof *job->shape, &left);
  job->bitstrings.text =
      get_table(to, head->bitstrings, head->qubits + 1, &left);
  to->done.count = head->done_ranges;
  to->done.items = get_table(to, head->done_ranges, sizeof(tnc_range), &left);
  if (!job->shape || !job->bitstrings.text || !to->done.items)
    return false;
  uint64_t elements = tnc_min(tnc_job_row_elements(job), left);
  uint64_t value_bytes = tnc_saturating_product(
      tnc_job_rows(job), elements * tnc_scalar_bytes(tnc_widened(job->scalar)));
  return value_bytes <= left &&
         tnc_saturating_product(tnc_job_exponents(job), sizeof(int64_t)) ==
             left - value_bytes &&
         has_valid_bitstrings(&job->bitstrings) &&
         tnc_has_valid_variables(job) &&
         tnc_is_valid_readout(&job->readout, job->bitstrings.qubits) &&
         is_ordered_within(&to->done, tnc_job_tasks(job));
}

bool tnc_checkpoint_open(tnc_checkpoint *checkpoint, const char *path,
                         tnc_error *error) {
  *checkpoint = (tnc_checkpoint){.path = path};
  struct stat status;
  if (stat(path, &status) != 0)
    return TNC_FAIL(error, "%s: %s", path, strerror(errno));
  if (!S_ISREG(status.st_mode))
    return TNC_FAIL(error, "%s: a checkpoint must be a regular file", path);
  checkpoint->stream = fopen(path, "rb");
  /* Its run may have replaced the file since the first look. */
  if (!checkpoint->stream || fstat(fileno(checkpoint->stream), &status) != 0)
    return TNC_FAIL(error, "%s: %s", path, strerror(errno));

  header head = {.version = VERSION};
  bool whole = get(checkpoint, &head, sizeof head);
  if (memcmp(head.magic, magic, sizeof magic) != 0)
    return TNC_FAIL(error, "%s: not a checkpoint of tnc", path);
  if (head.version < 1 || head.version > VERSION)
    return TNC_FAIL(error,
                    "%s: the checkpoint has format version %" PRIu32
                    ", and this program reads versions 1 to %d",
                    path, head.version, VERSION);
  uint64_t frame = sizeof head + sizeof(uint32_t);
  uint64_t bytes = tnc_max((uint64_t)status.st_size, frame) - frame;
  return (whole && checksum_matches(checkpoint, &head, bytes) &&
          read_job(checkpoint, &head, bytes)) ||
         fail_damaged(checkpoint, error);
}

static bool add_row(tnc_checkpoint *from, const tnc_sum *sum, uint64_t row,
                    int64_t exponent) {
  const int64_t limit = (int64_t)1 << 48;
  if (exponent != TNC_EMPTY_ROW && (exponent < -limit || exponent > limit))
    return false;
  bool has_dropped = tnc_sum_raise(sum, row, exponent);
  uint64_t elements = sum->layout.elements;
  for (uint64_t first = 0; first < elements; first += TNC_CHUNK) {
    double values[2 * TNC_CHUNK];
    size_t count = tnc_min(TNC_CHUNK, elements - first);
    if (!get(from, values, count * tnc_scalar_bytes(tnc_widened(sum->scalar))))
      return false;
    has_dropped |= tnc_sum_add(sum, row, first, count, values, exponent);
  }
  from->job.marks |= has_dropped ? TNC_MARK_DROP : 0;
  return true;
}

bool tnc_checkpoint_add_to(tnc_checkpoint *checkpoint, const tnc_sum *sum,
                           tnc_error *error) {
  int64_t *exponents = tnc_allocate(sum->rows, sizeof *exponents);
  bool ok = get(checkpoint, exponents, sum->rows * sizeof *exponents);
  for (uint64_t row = 0; ok && row < sum->rows; ++row)
    ok = add_row(checkpoint, sum, row, exponents[row]);
  free(exponents);
  return ok || fail_damaged(checkpoint, error);
}

void tnc_checkpoint_close(tnc_checkpoint *checkpoint) {
  if (checkpoint->stream)
    fclose(checkpoint->stream);
  tnc_job_free(&checkpoint->job);
  tnc_ranges_free(&checkpoint->done);
  checkpoint->stream = NULL;
}
