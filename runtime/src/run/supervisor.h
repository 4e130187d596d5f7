/* The thread that watches the workers, and the signals that it answers. */

#ifndef TNC_SUPERVISOR_H
#define TNC_SUPERVISOR_H

#include "checkpoint/saver.h"

/* Makes SIGTERM, SIGINT and SIGUSR1 ask for a checkpoint. */
void tnc_catch_signals(void);
/* Lets SIGTERM and SIGINT end the process again. */
void tnc_release_signals(void);
/* Ends the process if one of them came after the last checkpoint. */
void tnc_raise_late_signal(void);

/* Collective. Contracts, while another thread shows progress, claims tasks and
   writes checkpoints. Does not return if a signal stops the job. */
void tnc_contract_supervised(tnc_round *round, tnc_saver *saver);

#endif /* TNC_SUPERVISOR_H */
