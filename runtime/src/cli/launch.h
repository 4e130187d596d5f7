/* What an executable must make up for when a launcher has started it. */

#ifndef TNC_LAUNCH_H
#define TNC_LAUNCH_H

#include "query/request.h"

/* Tells the user if the launcher has started many processes that know nothing
   of each other. */
void tnc_notice_separate_jobs(const tnc_request *request);

/* Collective. If an option reads standard input, gives all ranks rank 0's. */
bool tnc_share_standard_input(const tnc_request *request, tnc_error *error);

#endif /* TNC_LAUNCH_H */
