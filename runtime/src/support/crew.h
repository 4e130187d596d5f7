/* Threads for one long step, even in a runtime without OpenMP. */

#ifndef TNC_CREW_H
#define TNC_CREW_H

enum { TNC_MAX_CREW = 128 };

/* Does share `number` of `count`. It must not fail. */
typedef void tnc_crew_work(void *argument, int number, int count);

/* Shares out work that takes one core so many `cycles`, and returns the count
   of shares. With OpenMP they go to a team of up to `threads`. */
int tnc_run_crew(tnc_crew_work *work, void *argument, int threads,
                 double cycles);

/* Without OpenMP, lets the calling thread start others for each step, until it
   has so many, or with 0 as many as the process may use. */
void tnc_allow_crew(int threads);

#endif /* TNC_CREW_H */
