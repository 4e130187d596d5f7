/* Files that appear whole or not at all. */

#ifndef TNC_ATOMIC_FILE_H
#define TNC_ATOMIC_FILE_H

#include "tnc/error.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A lock on <path>.tnc-partial, which keeps other writers from <path>. Zeros
   stand for none. */
typedef struct tnc_file_lock {
  char *path;
  int descriptor;
  /* False if the file system has no locks. */
  bool works;
} tnc_file_lock;

/* Also removes what killed writers have left behind. */
bool tnc_lock_file(tnc_file_lock *lock, const char *path, tnc_error *error);
void tnc_unlock_file(tnc_file_lock *lock);

/* Written under a name of its own and then renamed, so that two writers cannot
   mix their bytes even where locks fail. Where they work, the second is
   refused. A device or pipe is written directly. Zeros stand for a file that is
   not open.
 */
typedef struct tnc_atomic_file {
  const char *path;
  /* NULL when writing directly. */
  char *target, *partial;
  FILE *stream;
  unsigned flags;
  /* The errno of the first write that failed. */
  int failure;
  tnc_file_lock lock;
} tnc_atomic_file;

enum {
  TNC_FILE_EXECUTABLE = 1,
  /* Not worth the wait for the disk. */
  TNC_FILE_DISPOSABLE = 2,
  /* Others may write it at the same time, and the last one wins. */
  TNC_FILE_SHARED = 4,
  /* The caller holds its lock. */
  TNC_FILE_LOCKED = 8
};

/* Opening and committing also leave the cause of a failure in errno. */
bool tnc_atomic_open(tnc_atomic_file *file, const char *path, unsigned flags,
                     tnc_error *error);

/* A failure is kept for tnc_atomic_commit to report. */
void tnc_atomic_write(tnc_atomic_file *file, const void *data, size_t bytes);

/* Closes the file. On failure, what was at its path is unchanged. */
bool tnc_atomic_commit(tnc_atomic_file *file, tnc_error *error);
void tnc_atomic_discard(tnc_atomic_file *file);

/* Tells whether a file of that size could be written now, changing nothing. */
bool tnc_atomic_probe(const char *path, uint64_t bytes, tnc_error *error);

/* False for a path that is written directly. */
bool tnc_is_replaceable(const char *path);

/* Whether two paths, which need not exist, lead to one regular file. */
bool tnc_is_same_file(const char *first, const char *second);

#ifdef __cplusplus
}
#endif

#endif /* TNC_ATOMIC_FILE_H */
