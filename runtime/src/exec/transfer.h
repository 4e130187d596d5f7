/* Moves the reals of a slice into a larger tensor, at the speed of memory. */

#ifndef TNC_TRANSFER_H
#define TNC_TRANSFER_H

#include "tnc/inner_loops.h"

/* The bits do not depend on the frame's threads. */
tnc_transferred tnc_run_transfer(const tnc_frame *frame, tnc_transfer transfer);

#endif /* TNC_TRANSFER_H */
