/* Reads the members of a ZIP archive. The offsets within records are those of
   PKWARE's APPNOTE.TXT, section 4.3. */

#include "io/zip.h"

#include <errno.h>
#include <unistd.h>

enum {
  LOCAL_BYTES = 30,
  ENTRY_BYTES = 46,
  END_BYTES = 22,
  LOCATOR_BYTES = 20,
  END64_BYTES = 56,
  LONGEST_FIELD = 65535,
  STORED = 0,
  DEFLATED = 8,
  ENCRYPTED = 1,
  ZIP64_FIELD = 1,
  /* Deflate cannot pack tighter. */
  BEST_RATIO = 1032,
};

static const char cut_short[] = "the file is cut short";
static const char damaged[] = "the archive is damaged";
static const char no_memory[] = "out of memory";

const char *tnc_source_read(const tnc_source *source, uint64_t offset,
                            void *data, size_t bytes) {
  if (offset > source->bytes || bytes > source->bytes - offset)
    return cut_short;
  for (size_t done = 0; done < bytes;) {
    ssize_t got = pread(source->descriptor, (char *)data + done, bytes - done,
                        (off_t)(offset + done));
    if (got > 0)
      done += (size_t)got;
    else if (got == 0)
      return cut_short;
    else if (errno != EINTR)
      return strerror(errno);
  }
  return NULL;
}

static const char *read_record(const tnc_source *source, uint64_t offset,
                               const char *signature, unsigned char *record,
                               size_t bytes) {
  const char *problem = tnc_source_read(source, offset, record, bytes);
  if (problem)
    return problem;
  return memcmp(record, signature, 4) == 0 ? NULL : damaged;
}

/* A comment of any length may follow the end record. */
static const char *find_end(const tnc_source *source, uint64_t *offset) {
  unsigned char tail[END_BYTES + LONGEST_FIELD];
  size_t bytes = tnc_min(source->bytes, sizeof tail);
  const char *problem =
      tnc_source_read(source, source->bytes - bytes, tail, bytes);
  if (problem)
    return problem;
  for (size_t back = END_BYTES; back <= bytes; ++back)
    if (memcmp(tail + bytes - back, "PK\5\6", 4) == 0) {
      *offset = source->bytes - back;
      return NULL;
    }
  return cut_short;
}

static const char *find_directory(const tnc_source *source, uint64_t *offset,
                                  uint64_t *entries) {
  uint64_t end = 0;
  unsigned char record[END64_BYTES];
  const char *problem = find_end(source, &end);
  if (problem)
    return problem;
  bool zip64 = !read_record(source, end - LOCATOR_BYTES, "PK\6\7", record,
                            LOCATOR_BYTES);
  problem = zip64 ? read_record(source, tnc_little_endian(record + 8, 8),
                                "PK\6\6", record, END64_BYTES)
                  : read_record(source, end, "PK\5\6", record, END_BYTES);
  if (problem)
    return problem;
  *entries = tnc_little_endian(record + (zip64 ? 32 : 10), zip64 ? 8 : 2);
  *offset = tnc_little_endian(record + (zip64 ? 48 : 16), zip64 ? 8 : 4);
  return *entries > source->bytes / ENTRY_BYTES ? damaged : NULL;
}

/* The zip64 field holds, in this order, the numbers that did not fit. */
static const char *widen(tnc_member *member, const unsigned char *field,
                         size_t bytes) {
  uint64_t *numbers[] = {&member->bytes, &member->packed_bytes,
                         &member->header_offset};
  size_t at = 0;
  for (size_t i = 0; i < 3; ++i) {
    if (*numbers[i] != UINT32_MAX)
      continue;
    if (at + 8 > bytes)
      return damaged;
    *numbers[i] = tnc_little_endian(field + at, 8);
    at += 8;
  }
  return NULL;
}

static const char *read_extra_fields(const tnc_source *source, uint64_t offset,
                                     size_t bytes, tnc_member *member) {
  unsigned char fields[LONGEST_FIELD];
  const char *problem = tnc_source_read(source, offset, fields, bytes);
  for (size_t at = 0; !problem && at + 4 <= bytes;) {
    size_t length = tnc_little_endian(fields + at + 2, 2);
    if (tnc_little_endian(fields + at, 2) == ZIP64_FIELD)
      return widen(member, fields + at + 4, tnc_min(length, bytes - at - 4));
    at += 4 + length;
  }
  return problem;
}

/* Leaves `offset` at the next entry. */
static const char *read_entry(const tnc_source *source, uint64_t *offset,
                              tnc_member *member) {
  unsigned char entry[ENTRY_BYTES];
  const char *problem =
      read_record(source, *offset, "PK\1\2", entry, sizeof entry);
  if (problem)
    return problem;
  size_t name_bytes = tnc_little_endian(entry + 28, 2);
  size_t extra_bytes = tnc_little_endian(entry + 30, 2);
  *member = (tnc_member){.name = tnc_allocate(name_bytes + 1, 1),
                         .archived = true,
                         .flags = (uint16_t)tnc_little_endian(entry + 8, 2),
                         .method = (uint16_t)tnc_little_endian(entry + 10, 2),
                         .crc = (uint32_t)tnc_little_endian(entry + 16, 4),
                         .packed_bytes = tnc_little_endian(entry + 20, 4),
                         .bytes = tnc_little_endian(entry + 24, 4),
                         .header_offset = tnc_little_endian(entry + 42, 4)};
  uint64_t name = *offset + ENTRY_BYTES;
  *offset = name + name_bytes + extra_bytes + tnc_little_endian(entry + 32, 2);
  problem = tnc_source_read(source, name, member->name, name_bytes);
  if (problem)
    return problem;
  return read_extra_fields(source, name + name_bytes, extra_bytes, member);
}

const char *tnc_zip_list(const tnc_source *source, tnc_member **members,
                         size_t *count) {
  uint64_t offset = 0, entries = 0;
  const char *problem = find_directory(source, &offset, &entries);
  if (problem)
    return problem;
  *members = calloc(entries + 1, sizeof **members);
  if (!*members)
    return no_memory;
  for (*count = 0; !problem && *count < entries; ++*count)
    problem = read_entry(source, &offset, *members + *count);
  return problem;
}

static const char *skip_local_header(tnc_member_stream *stream) {
  const tnc_member *member = stream->member;
  unsigned char header[LOCAL_BYTES];
  const char *problem = read_record(stream->source, member->header_offset,
                                    "PK\3\4", header, sizeof header);
  if (problem)
    return problem;
  stream->offset = member->header_offset + LOCAL_BYTES +
                   tnc_little_endian(header + 26, 2) +
                   tnc_little_endian(header + 28, 2);
  uint64_t ratio = member->method == DEFLATED ? BEST_RATIO : 1;
  bool plausible = member->packed_bytes <= stream->source->bytes &&
                   member->bytes / ratio <= member->packed_bytes;
  return plausible ? NULL : damaged;
}

const char *tnc_member_open(tnc_member_stream *stream, const tnc_source *source,
                            const tnc_member *member) {
  memset(stream, 0, offsetof(tnc_member_stream, packed));
  stream->source = source;
  stream->member = member;
  stream->packed_left = member->packed_bytes;
  stream->left = member->bytes;
  if (!member->archived)
    return NULL;
  if (member->flags & ENCRYPTED)
    return "the archive is encrypted";
  if (member->method != STORED && member->method != DEFLATED)
    return "the archive is compressed by a method other than deflate";
  const char *problem = skip_local_header(stream);
  if (problem || member->method == STORED)
    return problem;
  stream->inflating = inflateInit2(&stream->inflater, -MAX_WBITS) == Z_OK;
  return stream->inflating ? NULL : no_memory;
}

static const char *read_packed(tnc_member_stream *stream, void *data,
                               size_t bytes) {
  uint64_t offset = stream->offset;
  stream->offset += bytes;
  stream->packed_left -= bytes;
  return tnc_source_read(stream->source, offset, data, bytes);
}

static const char *read_inflated(tnc_member_stream *stream, void *data,
                                 size_t bytes) {
  z_stream *inflater = &stream->inflater;
  inflater->next_out = data;
  inflater->avail_out = (uInt)bytes;
  while (inflater->avail_out) {
    if (!inflater->avail_in) {
      inflater->next_in = stream->packed;
      inflater->avail_in =
          (uInt)tnc_min(stream->packed_left, sizeof stream->packed);
      const char *problem =
          read_packed(stream, stream->packed, inflater->avail_in);
      if (problem)
        return problem;
    }
    int status = inflate(inflater, Z_NO_FLUSH);
    if (status != Z_OK && (status != Z_STREAM_END || inflater->avail_out))
      return damaged;
  }
  return NULL;
}

const char *tnc_member_read(tnc_member_stream *stream, void *data,
                            size_t bytes) {
  if (bytes > stream->left)
    return cut_short;
  const char *problem = stream->inflating ? read_inflated(stream, data, bytes)
                                          : read_packed(stream, data, bytes);
  stream->left -= bytes;
  if (problem || !stream->member->archived)
    return problem;
  stream->crc = (uint32_t)crc32(stream->crc, data, (uInt)bytes);
  if (stream->left == 0 && stream->crc != stream->member->crc)
    return "the archive is damaged: a checksum does not match";
  return NULL;
}

void tnc_member_close(tnc_member_stream *stream) {
  if (stream->inflating)
    inflateEnd(&stream->inflater);
}
