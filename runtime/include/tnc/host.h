/* What this process may use of its machine, control groups considered. */

#ifndef TNC_HOST_H
#define TNC_HOST_H

#ifdef __cplusplus
extern "C" {
#endif

/* Each is infinite if there is no limit, or none is known. */
typedef struct tnc_host_limits {
  /* The memory that could be had now without swapping. */
  double available_bytes;
  /* The share of processor time, in processors. */
  double processors;
  /* The memory that the control groups allow, used or not. */
  double group_bytes;
} tnc_host_limits;

/* Reads /proc and /sys below `root`, which is "" for this machine's own. */
tnc_host_limits tnc_read_host_limits(const char *root);

/* The highest resident memory of this process so far. */
double tnc_measured_peak_bytes(void);

#ifdef __cplusplus
}
#endif

#endif /* TNC_HOST_H */
