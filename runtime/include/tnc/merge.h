/* Adds up the checkpoints of partial runs. */

#ifndef TNC_MERGE_H
#define TNC_MERGE_H

#ifdef __cplusplus
extern "C" {
#endif

/* The whole of `tnc merge`, its --help included. argv[0] is skipped, as in
   main(). Returns the exit status. */
int tnc_merge_main(int argc, char **argv);

#ifdef __cplusplus
}
#endif

#endif /* TNC_MERGE_H */
