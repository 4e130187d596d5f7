/* Runs an instance on Python's own objects. For a tiny einsum, asking for their
   addresses from Python would take longer than the run. */

#include "tnc/library.h"

#include <stdbool.h>
#include <sys/types.h>

/* From Python's stable ABI, so that the build needs no Python. */
/* NOLINTBEGIN(readability-identifier-naming) */
typedef struct Py_buffer {
  void *buf, *obj;
  ssize_t len, itemsize;
  int readonly, ndim;
  void *format, *shape, *strides, *suboffsets, *internal;
} Py_buffer;
__attribute__((weak)) int PyObject_GetBuffer(void *, Py_buffer *, int);
__attribute__((weak)) void PyBuffer_Release(Py_buffer *);
__attribute__((weak)) void *PyTuple_GetItem(void *, ssize_t);
__attribute__((weak)) ssize_t PyTuple_Size(void *);
__attribute__((weak)) void PyErr_Clear(void);

enum { MOST_ARRAYS = 32, CONTIGUOUS = 0 };
/* NOLINTEND(readability-identifier-naming) */

/* The caller holds the GIL, and has checked the shapes and types of the tuple
   of `arrays` and of `result`. Returns whether that has the answer, and there
   is nothing to say about it. */
/* NOLINTNEXTLINE(misc-use-internal-linkage): only Python calls it. */
bool tnc_instance_run_objects(tnc_instance *instance, void *arrays,
                              void *result) {
  ssize_t count = PyTuple_Size ? PyTuple_Size(arrays) : MOST_ARRAYS;
  if (count >= MOST_ARRAYS)
    return false;
  Py_buffer views[MOST_ARRAYS];
  const void *tensors[MOST_ARRAYS];
  ssize_t held = 0;
  for (; held <= count; ++held) {
    void *array = held < count ? PyTuple_GetItem(arrays, held) : result;
    if (PyObject_GetBuffer(array, &views[held], CONTIGUOUS) != 0) {
      PyErr_Clear();
      break;
    }
    tensors[held] = views[held].buf;
  }
  bool ok =
      held > count &&
      !tnc_instance_run(instance, tensors, NULL, NULL, views[count].buf) &&
      !tnc_instance_warning(instance);
  while (held > 0)
    PyBuffer_Release(&views[--held]);
  return ok;
}
