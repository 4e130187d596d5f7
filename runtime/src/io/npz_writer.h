/* Writes arrays into an .npz file, in one pass and without compression. */

#ifndef TNC_NPZ_WRITER_H
#define TNC_NPZ_WRITER_H

#include "io/zip.h"
#include "tnc/atomic_file.h"

/* Zeros, and then a `file` that the caller has opened. */
typedef struct tnc_npz_writer {
  tnc_atomic_file file;
  uint64_t written;
  tnc_member *members;
  size_t count;
} tnc_npz_writer;

/* Starts the next array. The arguments are as for tnc_npy_save. */
void tnc_npz_begin(tnc_npz_writer *writer, const char *name, char kind,
                   size_t item_bytes, uint32_t rank, const int64_t *shape);
/* Adds less than 4 GiB to its items. */
void tnc_npz_append(tnc_npz_writer *writer, const void *data, size_t bytes);

/* Closes the file, and frees the writer. */
bool tnc_npz_commit(tnc_npz_writer *writer, tnc_error *error);

#endif /* TNC_NPZ_WRITER_H */
