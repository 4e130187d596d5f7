/* The header and the element types of the .npy format. */

#ifndef TNC_NPY_FORMAT_H
#define TNC_NPY_FORMAT_H

#include "support/support.h"
#include "tnc/atomic_file.h"
#include "tnc/npy.h"

#define TNC_NPY_MAGIC "\x93NUMPY"

/* Room for a header, or a shape, of the highest rank. */
enum { TNC_NPY_HEADER_ROOM = 2048 };

/* Parses the Python dictionary in a header. Returns NULL, or what is wrong. */
const char *tnc_npy_parse_header(const char *text, tnc_npy_info *info);

/* Turns `count` stored elements into pairs of doubles. Overwrites `data`. */
void tnc_npy_decode(const tnc_npy_info *info, unsigned char *data, size_t count,
                    double *values);

/* Writes all that precedes the items, and returns its length. */
size_t tnc_npy_format_header(char kind, size_t item_bytes, uint32_t rank,
                             const int64_t *shape,
                             char header[TNC_NPY_HEADER_ROOM]);
/* Opens a file as tnc_npy_save does, and writes all that precedes the items. */
bool tnc_npy_begin(tnc_atomic_file *file, const char *path, char kind,
                   size_t item_bytes, uint32_t rank, const int64_t *shape,
                   tnc_error *error);
/* Fails if a file cannot have so many axes. */
bool tnc_npy_check_rank(const char *path, uint32_t rank, tnc_error *error);

/* Spells a shape as Python does. Axes past TNC_NPY_MAX_RANK are left out. */
void tnc_npy_format_shape(uint32_t rank, const int64_t *shape,
                          char text[TNC_NPY_HEADER_ROOM]);

#endif /* TNC_NPY_FORMAT_H */
