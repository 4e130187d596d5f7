/* Tensors on disk. They are files mapped into the address space, so kernels use
   them like any other, and these calls keep their pages flowing. Each does
   nothing in a run without such files. */

#ifndef TNC_DISK_H
#define TNC_DISK_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The part of an arena that is on disk starts and ends at multiples of this. */
#define TNC_DISK_ALIGNMENT (2 << 20)

/* Hands the files' resident pages back to the system if they have become many.
   Any thread calls it after touching a tile's worth. */
void tnc_disk_trim(void);

/* Starts reading bytes that will be needed soon. */
void tnc_disk_read_ahead(const void *start, int64_t bytes);

/* Forgets bytes that are about to be overwritten, so that they are not read. */
void tnc_disk_discard(void *start, int64_t bytes);

#ifdef __cplusplus
}
#endif

#endif /* TNC_DISK_H */
