/* Resumes a round from its checkpoint, and keeps that up to date. */

#ifndef TNC_SAVER_H
#define TNC_SAVER_H

#include "exec/round.h"
#include "tnc/atomic_file.h"

typedef struct tnc_saver {
  tnc_round *round;
  char *path;
  /* Rank 0 holds it for the whole round. */
  tnc_file_lock lock;
  tnc_atomic_file file;
  /* The checkpoints that were written, and the time that all attempts took. */
  uint64_t count;
  double seconds;
} tnc_saver;

/* Collective. Loads the checkpoint, if it exists yet. Reports what fails. */
bool tnc_resume(tnc_saver *saver);

/* Collective. Saves the tasks done so far, while workers go on. Rank 0 alone
   can fail. */
bool tnc_save_progress(tnc_saver *saver, tnc_error *error);

/* Rank 0 saves the combined answer, unless the checkpoint holds it already. */
bool tnc_save_answer(tnc_saver *saver, tnc_error *error);

/* Gives up the lock. */
void tnc_close_saver(tnc_saver *saver);

#endif /* TNC_SAVER_H */
