/* Files that appear whole or not at all. */

#include "tnc/atomic_file.h"

#include "support/support.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

/* A file is written as <path>.tnc- and this many hexadecimal digits. */
enum { DRAFT_DIGITS = 7 };

static char *folder_of(const char *path) {
  char *copy = tnc_format("%s", path);
  char *folder = tnc_format("%s", dirname(copy));
  free(copy);
  return folder;
}

/* Follows links, so that renaming replaces a link's target and not the link. */
static char *resolve(const char *path) {
  char *resolved = realpath(path, NULL);
  if (resolved)
    return resolved;
  char *folder = folder_of(path), *real_folder = realpath(folder, NULL);
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  resolved = real_folder && *name ? tnc_format("%s/%s", real_folder, name)
                                  : tnc_format("%s", path);
  free(folder);
  free(real_folder);
  return resolved;
}

/* The descriptor of the standard stream that `path` names, or -1. */
static int standard_stream(const char *path) {
  if (strcmp(path, "/dev/stdout") == 0)
    return STDOUT_FILENO;
  return strcmp(path, "/dev/stderr") == 0 ? STDERR_FILENO : -1;
}

bool tnc_is_replaceable(const char *path) {
  struct stat status;
  if (stat(path, &status) != 0 || S_ISDIR(status.st_mode))
    return true;
  /* Replacing the file behind a standard stream would cut the stream off, and
     one that is reached only through a descriptor has no name to take. */
  return S_ISREG(status.st_mode) && status.st_nlink > 0 &&
         standard_stream(path) < 0;
}

bool tnc_is_same_file(const char *first, const char *second) {
  char *a = resolve(first), *b = resolve(second);
  bool same = tnc_is_replaceable(first) && strcmp(a, b) == 0;
  free(a);
  free(b);
  return same;
}

static bool fail(const char *path, int number, tnc_error *error) {
  tnc_describe(error, "%s: cannot be written: %s", path,
               number == EWOULDBLOCK ? "another run is using it"
                                     : strerror(number));
  errno = number;
  return false;
}

/* Returns 0 or an errno. */
static int check_target(const char *target) {
  struct stat status;
  if (stat(target, &status) != 0)
    return 0;
  if (S_ISDIR(status.st_mode))
    return EISDIR;
  return access(target, W_OK) == 0 ? 0 : errno;
}

/* Without a lock, a draft is left alone while it may still be in use. */
static void remove_drafts(const char *target, bool is_locked) {
  enum { SECONDS_IN_USE = 3600 };
  const char *slash = strrchr(target, '/');
  char *path = folder_of(target);
  char *prefix = tnc_format("%s.tnc-", slash ? slash + 1 : target);
  size_t length = strlen(prefix);
  DIR *folder = opendir(path);
  for (struct dirent *entry; folder && (entry = readdir(folder));) {
    const char *name = entry->d_name;
    struct stat status;
    if (strncmp(name, prefix, length) == 0 &&
        strspn(name + length, "0123456789abcdef") == DRAFT_DIGITS &&
        name[length + DRAFT_DIGITS] == '\0' &&
        (is_locked || (fstatat(dirfd(folder), name, &status, 0) == 0 &&
                       status.st_mtime < time(NULL) - SECONDS_IN_USE)))
      unlinkat(dirfd(folder), name, 0);
  }
  if (folder)
    closedir(folder);
  free(prefix);
  free(path);
}

/* Returns 0 or an errno. */
static int claim(tnc_file_lock *lock) {
  lock->works = flock(lock->descriptor, LOCK_EX | LOCK_NB) == 0;
  if (!lock->works)
    return errno == EWOULDBLOCK ? EWOULDBLOCK : 0;
  /* The lock's last holder may have removed the file in the meantime. */
  struct stat opened, named;
  bool is_current =
      fstat(lock->descriptor, &opened) == 0 && stat(lock->path, &named) == 0 &&
      opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
  return is_current ? 0 : EWOULDBLOCK;
}

/* Returns 0 or an errno. */
static int take_lock(tnc_file_lock *lock, const char *target) {
  *lock = (tnc_file_lock){tnc_format("%s.tnc-partial", target)};
  bool was_left = access(lock->path, F_OK) == 0;
  lock->descriptor =
      open(lock->path, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
  int failure = lock->descriptor < 0 ? errno : claim(lock);
  if (!failure) {
    if (was_left || !lock->works)
      remove_drafts(target, lock->works);
    return 0;
  }
  if (lock->descriptor >= 0)
    close(lock->descriptor);
  free(lock->path);
  *lock = (tnc_file_lock){0};
  return failure;
}

bool tnc_lock_file(tnc_file_lock *lock, const char *path, tnc_error *error) {
  char *target = resolve(path);
  int failure = check_target(target);
  failure = failure ? failure : take_lock(lock, target);
  free(target);
  return !failure || fail(path, failure, error);
}

void tnc_unlock_file(tnc_file_lock *lock) {
  if (lock->path) {
    unlink(lock->path);
    close(lock->descriptor);
  }
  free(lock->path);
  *lock = (tnc_file_lock){0};
}

/* A shared file has no lock under which to look for drafts by their name. So
   its draft is hidden, and leaves it all the room that a name has. */
static char *name_draft(const tnc_atomic_file *file) {
  double facts[] = {getpid(), tnc_now()};
  unsigned number =
      (unsigned)(tnc_digest(0, facts, sizeof facts) >> (64 - 4 * DRAFT_DIGITS));
  if (!(file->flags & TNC_FILE_SHARED))
    return tnc_format("%s.tnc-%0*x", file->target, DRAFT_DIGITS, number);
  char *folder = folder_of(file->target);
  char *name = tnc_format("%s/.tnc-%0*x", folder, DRAFT_DIGITS, number);
  free(folder);
  return name;
}

/* Returns 0 or an errno. */
static int open_draft(tnc_atomic_file *file) {
  bool is_executable = file->flags & TNC_FILE_EXECUTABLE;
  int descriptor;
  do {
    free(file->partial);
    file->partial = name_draft(file);
    descriptor = open(file->partial, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                      is_executable ? 0777 : 0666);
  } while (descriptor < 0 && errno == EEXIST);
  if (descriptor < 0)
    return errno;
  struct stat old;
  if (!is_executable && stat(file->target, &old) == 0)
    fchmod(descriptor, old.st_mode & 0777);
  file->stream = fdopen(descriptor, "wb");
  if (file->stream)
    return 0;
  close(descriptor);
  unlink(file->partial);
  return ENOMEM;
}

static void release(tnc_atomic_file *file) {
  if (file->stream)
    fclose(file->stream);
  tnc_unlock_file(&file->lock);
  free(file->target);
  free(file->partial);
  *file = (tnc_atomic_file){0};
}

bool tnc_atomic_open(tnc_atomic_file *file, const char *path, unsigned flags,
                     tnc_error *error) {
  *file = (tnc_atomic_file){.path = path, .flags = flags};
  if (!tnc_is_replaceable(path)) {
    int standard = standard_stream(path);
    file->stream =
        standard < 0 ? fopen(path, "wb") : fdopen(dup(standard), "wb");
    return file->stream || fail(path, errno, error);
  }
  file->target = resolve(path);
  int failure = check_target(file->target);
  if (!failure && !(flags & (TNC_FILE_SHARED | TNC_FILE_LOCKED)))
    failure = take_lock(&file->lock, file->target);
  failure = failure ? failure : open_draft(file);
  if (!failure)
    return true;
  release(file);
  return fail(path, failure, error);
}

void tnc_atomic_write(tnc_atomic_file *file, const void *data, size_t bytes) {
  if (bytes && !file->failure && fwrite(data, 1, bytes, file->stream) != bytes)
    file->failure = errno;
}

/* Makes a renaming survive a power cut, where the file system can. */
static void sync_folder(const char *path) {
  char *folder = folder_of(path);
  int descriptor = open(folder, O_RDONLY | O_CLOEXEC);
  if (descriptor >= 0) {
    fsync(descriptor);
    close(descriptor);
  }
  free(folder);
}

/* Returns 0 or an errno. */
static int publish(const tnc_atomic_file *file) {
  if (fflush(file->stream) != 0 || ferror(file->stream))
    return errno ? errno : EIO;
  if (!file->partial)
    return 0;
  bool must_last = !(file->flags & TNC_FILE_DISPOSABLE);
  if ((must_last && fsync(fileno(file->stream)) != 0 && errno != EINVAL) ||
      rename(file->partial, file->target) != 0)
    return errno;
  if (must_last)
    sync_folder(file->target);
  return 0;
}

bool tnc_atomic_commit(tnc_atomic_file *file, tnc_error *error) {
  int failure = file->failure ? file->failure : publish(file);
  const char *path = file->path;
  (failure ? tnc_atomic_discard : release)(file);
  return !failure || fail(path, failure, error);
}

void tnc_atomic_discard(tnc_atomic_file *file) {
  if (file->partial)
    unlink(file->partial);
  release(file);
}

bool tnc_atomic_probe(const char *path, uint64_t bytes, tnc_error *error) {
  /* Opening a pipe and closing it would end its reader's input. */
  if (!tnc_is_replaceable(path))
    return access(path, W_OK) == 0 || fail(path, errno, error);
  tnc_atomic_file file;
  if (!tnc_atomic_open(&file, path, 0, error))
    return false;
  struct statvfs disk;
  bool known = fstatvfs(fileno(file.stream), &disk) == 0 && disk.f_blocks > 0;
  tnc_atomic_discard(&file);
  double room = known ? (double)disk.f_bfree * (double)disk.f_frsize : 0;
  if (known && room < (double)bytes)
    return TNC_FAIL(error, "%s: cannot be written: it needs %s, and %s is free",
                    path, tnc_spell_bytes((double)bytes).text,
                    tnc_spell_bytes(room).text);
  return true;
}
