/* Lets a process that has other things to do call tnc_main. */

#ifndef TNC_GUARD_H
#define TNC_GUARD_H

#ifdef __cplusplus
extern "C" {
#endif

/* Takes the messages that would go to standard error. */
typedef struct tnc_listener {
  void (*hear)(void *context, const char *severity, const char *message);
  void *context;
} tnc_listener;

/* Returns what `work` does, or the status with which the runtime would have
   ended the process. Meanwhile the runtime starts no supervisor and leaves
   signals alone, so it shows no progress and takes no checkpoints. With a
   `listener` it prints nothing either. A guard inside another keeps that one's
   by default. */
int tnc_guard(int (*work)(void *), void *argument,
              const tnc_listener *listener);

/* Says "tnc: warning: <message>" to whoever listens. */
void tnc_warn(const char *message);

#ifdef __cplusplus
}
#endif

#endif /* TNC_GUARD_H */
