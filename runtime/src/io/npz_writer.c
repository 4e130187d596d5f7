/* Writes arrays into an .npz file, in one pass and without compression. Sizes
   and checksums follow their members, and are always in the form of ZIP64. */

#include "io/npz_writer.h"

#include "io/npy_format.h"

enum {
  LOCAL_HEADER = 0x04034b50,
  DESCRIPTOR = 0x08074b50,
  DIRECTORY_ENTRY = 0x02014b50,
  END_64 = 0x06064b50,
  END_64_LOCATOR = 0x07064b50,
  END = 0x06054b50,
  ZIP64_VERSION = 45,
  ZIP64_EXTRA = 1,
  HAS_DESCRIPTOR = 8,
  /* 1 January 1980, the earliest. */
  DATE = 1 << 5 | 1,
};

/* A little-endian number. All ones say that it stands in a ZIP64 field. */
typedef struct zip_field {
  unsigned bytes;
  uint64_t value;
} zip_field;

static void put(tnc_npz_writer *writer, const void *data, size_t bytes) {
  tnc_atomic_write(&writer->file, data, bytes);
  writer->written += bytes;
}

/* The fields end with one of no bytes. */
static void put_fields(tnc_npz_writer *writer, const zip_field *fields) {
  for (; fields->bytes; ++fields)
    for (unsigned at = 0; at < fields->bytes; ++at)
      put(writer, &(unsigned char){(unsigned char)(fields->value >> 8 * at)},
          1);
}

#define PUT(writer, ...)                                                       \
  put_fields(writer, (const zip_field[]){__VA_ARGS__, {0}})

/* What a member's two headers have in common. */
static void describe(tnc_npz_writer *writer, const tnc_member *member,
                     uint64_t extra_bytes) {
  PUT(writer, {2, ZIP64_VERSION}, {2, HAS_DESCRIPTOR}, {4, 0}, {2, DATE},
      {4, member->crc}, {8, UINT64_MAX}, {2, strlen(member->name)},
      {2, extra_bytes});
}

static void end_member(tnc_npz_writer *writer) {
  if (writer->count == 0)
    return;
  const tnc_member *last = &writer->members[writer->count - 1];
  PUT(writer, {4, DESCRIPTOR}, {4, last->crc}, {8, last->bytes},
      {8, last->bytes});
}

void tnc_npz_begin(tnc_npz_writer *writer, const char *name, char kind,
                   size_t item_bytes, uint32_t rank, const int64_t *shape) {
  end_member(writer);
  writer->members = tnc_reallocate(writer->members, writer->count + 1,
                                   sizeof *writer->members);
  tnc_member *member = &writer->members[writer->count++];
  *member = (tnc_member){.name = tnc_format("%s.npy", name),
                         .header_offset = writer->written};
  PUT(writer, {4, LOCAL_HEADER});
  describe(writer, member, 20);
  put(writer, member->name, strlen(member->name));
  PUT(writer, {2, ZIP64_EXTRA}, {2, 16}, {8, 0}, {8, 0});
  char header[TNC_NPY_HEADER_ROOM];
  tnc_npz_append(writer, header,
                 tnc_npy_format_header(kind, item_bytes, rank, shape, header));
}

void tnc_npz_append(tnc_npz_writer *writer, const void *data, size_t bytes) {
  tnc_member *member = &writer->members[writer->count - 1];
  member->crc = (uint32_t)crc32(member->crc, data, (uInt)bytes);
  member->bytes += bytes;
  put(writer, data, bytes);
}

bool tnc_npz_commit(tnc_npz_writer *writer, tnc_error *error) {
  end_member(writer);
  uint64_t start = writer->written, count = writer->count;
  for (size_t i = 0; i < count; ++i) {
    const tnc_member *member = &writer->members[i];
    PUT(writer, {4, DIRECTORY_ENTRY}, {2, ZIP64_VERSION});
    describe(writer, member, 28);
    /* No comment, disk or attributes. */
    PUT(writer, {6, 0}, {4, 0}, {4, UINT32_MAX});
    put(writer, member->name, strlen(member->name));
    PUT(writer, {2, ZIP64_EXTRA}, {2, 24}, {8, member->bytes},
        {8, member->bytes}, {8, member->header_offset});
    free(member->name);
  }
  free(writer->members);
  uint64_t end = writer->written;
  PUT(writer, {4, END_64}, {8, 44}, {2, ZIP64_VERSION}, {2, ZIP64_VERSION},
      {8, 0}, {8, count}, {8, count}, {8, end - start}, {8, start});
  PUT(writer, {4, END_64_LOCATOR}, {4, 0}, {8, end}, {4, 1});
  PUT(writer, {4, END}, {4, 0}, {4, UINT32_MAX}, {8, UINT64_MAX}, {2, 0});
  return tnc_atomic_commit(&writer->file, error);
}
