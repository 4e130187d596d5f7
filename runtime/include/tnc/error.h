/* How the runtime's functions say what went wrong. */

#ifndef TNC_ERROR_H
#define TNC_ERROR_H

/* A function that takes one returns false or NULL on failure, and then leaves
   here a complete message that starts with the file concerned, if any. */
typedef struct tnc_error {
  char message[2048];
} tnc_error;

#endif /* TNC_ERROR_H */
