/* Puts a network's values into the arena. */

#include "exec/inputs.h"

#include "exec/copy.h"
#include "io/npy_format.h"
#include "support/layout.h"
#include "tnc/loss.h"
#include "tnc/strided.h"
#include "tnc/wide.h"

#include <inttypes.h>
#include <math.h>

/* Where one input comes from: a file, or else row-major values in memory. */
typedef struct origin {
  const tnc_input *input;
  char name[32];
  const char *path;
  const tnc_npy_file *file;
  size_t index;
  bool fortran_order, is_integral, may_be_non_finite;
  const void *values;
  tnc_scalar scalar;
} origin;

static tnc_layout layout_of(const tnc_array *array, bool reversed) {
  return tnc_layout_of(array->rank, array->shape, array->strides, reversed);
}

static bool visit_values(const origin *from, tnc_npy_visitor *visit,
                         void *context, tnc_error *error) {
  if (from->file)
    return tnc_npy_visit(from->file, from->index, visit, context, error);
  tnc_layout flat =
      tnc_layout_flat(layout_of(&from->input->array, false).elements);
  for (uint64_t first = 0; first < flat.elements; first += TNC_CHUNK) {
    double values[2 * TNC_CHUNK];
    size_t count = tnc_min(TNC_CHUNK, flat.elements - first);
    tnc_gather(&flat, from->scalar, from->values, first, count, values);
    if (tnc_components(from->scalar) == 1)
      for (size_t i = count; i-- > 0;) {
        values[2 * i] = values[i];
        values[2 * i + 1] = 0;
      }
    visit(context, values, count);
  }
  return true;
}

typedef struct survey {
  /* Of the finite components, the second without those that are 0. */
  double largest, smallest;
  bool has_imaginary_part, has_non_finite;
} survey;

static void add_to_survey(void *context, const double *values, size_t count) {
  survey found = *(survey *)context;
  for (size_t i = 0; i < 2 * count; ++i) {
    found.has_non_finite |= !isfinite(values[i]);
    found.has_imaginary_part |= i % 2 && values[i] != 0;
    if (fabs(values[i]) > found.largest && isfinite(values[i]))
      found.largest = fabs(values[i]);
    if (values[i] != 0 && fabs(values[i]) < found.smallest)
      found.smallest = fabs(values[i]);
  }
  *(survey *)context = found;
}

typedef struct destination {
  tnc_layout layout;
  tnc_scalar scalar;
  void *array;
  tnc_shift shift;
  uint64_t stored;
} destination;

static void store(void *context, const double *values, size_t count) {
  destination *to = context;
  double scaled[2 * TNC_CHUNK];
  count = tnc_min(count, to->layout.elements - to->stored);
  for (size_t i = 0; i < 2 * count; ++i)
    scaled[i] = tnc_shifted(values[i], to->shift);
  tnc_scatter(&to->layout, to->scalar, to->array, to->stored, count, scaled, 2);
  to->stored += count;
}

static void store_wide(void *context, const double *values, size_t count) {
  destination *to = context;
  size_t components = tnc_components(to->scalar);
  int64_t offsets[TNC_CHUNK];
  count = tnc_min(count, to->layout.elements - to->stored);
  tnc_list_offsets(&to->layout, to->stored, count, offsets);
  for (size_t i = 0; i < count; ++i)
    tnc_wide_store((tnc_wide *)to->array + offsets[i] * components, components,
                   values + 2 * i, 0);
  to->stored += count;
}

static tnc_scale choose_scale(survey found, tnc_scalar scalar) {
  if (found.largest == 0)
    return (tnc_scale){.is_zero = true};
  int exponent;
  double fraction = frexp(found.largest, &exponent);
  exponent += tnc_is_single(scalar) && (float)fraction == 1;
  int trough = ilogb(found.smallest) - exponent;
  int lowest = (tnc_is_single(scalar) ? FLT_MIN_EXP : DBL_MIN_EXP) - 1;
  return (tnc_scale){
      .exponent = exponent, .loss = trough < lowest, .trough = trough};
}

/* For values in memory that have the program's type, and need no rounding. */
static bool load_quickly(const origin *from, tnc_scalar scalar, char *arena) {
  if (from->file || from->scalar != scalar)
    return false;
  const tnc_array *array = &from->input->array;
  tnc_layout layout = layout_of(array, false);
  tnc_sizes sizes =
      tnc_measure_sizes(scalar, from->values,
                        (int64_t)(layout.elements * tnc_components(scalar)), 1);
  tnc_scale scale =
      choose_scale((survey){sizes.largest, sizes.smallest}, scalar);
  *tnc_scale_of(arena + array->offset) = scale;
  return scale.loss == 0 &&
         (!sizes.has_non_finite || from->may_be_non_finite) &&
         tnc_copy_shifted(&layout, scalar, false, from->values,
                          arena + array->offset, -scale.exponent, 1);
}

/* Reads the values twice: they may fit the program's type only once scaled. */
static bool load(const origin *from, tnc_scalar scalar, char *arena,
                 tnc_error *error) {
  if (load_quickly(from, scalar, arena))
    return true;
  survey found = {.smallest = INFINITY};
  if (!visit_values(from, add_to_survey, &found, error))
    return false;
  if (found.has_non_finite && !from->may_be_non_finite)
    return TNC_FAIL(error,
                    "%s: %s holds a NaN or an infinity, or a number beyond the "
                    "range of double precision",
                    from->path, from->name);
  if (found.has_imaginary_part && tnc_components(scalar) == 1)
    return TNC_FAIL(error,
                    "%s: %s is complex, but the program was compiled for real "
                    "values",
                    from->path, from->name);
  tnc_scale scale = choose_scale(found, scalar);
  const tnc_array *array = &from->input->array;
  destination to = {layout_of(array, from->fortran_order), scalar,
                    arena + array->offset, tnc_shift_by(-scale.exponent)};
  if (tnc_is_wide(scalar))
    return visit_values(from, store_wide, &to, error);
  if (!visit_values(from, store, &to, error))
    return false;
  *tnc_scale_of(to.array) = scale;
  uint64_t reals = array->bytes / (tnc_is_single(scalar) ? 4 : 8);
  if (scale.loss > 0)
    tnc_review_loss((tnc_storage){scalar, to.array, (int64_t)reals, 1}, 1);
  return true;
}

static bool find_in_file(origin *from, tnc_error *error) {
  tnc_npy_info info;
  if (!tnc_npy_find(from->file, from->name, &from->index))
    return TNC_FAIL(error,
                    "%s: there is no array %s; numpy.savez(file, *arrays) "
                    "gives the expected names",
                    from->path, from->name);
  if (!tnc_npy_describe(from->file, from->index, &info, error))
    return false;
  from->fortran_order = info.fortran_order;
  from->is_integral = info.kind != TNC_NPY_REAL && info.kind != TNC_NPY_COMPLEX;
  const tnc_array *array = &from->input->array;
  char found[TNC_NPY_HEADER_ROOM], expected[TNC_NPY_HEADER_ROOM];
  tnc_npy_format_shape(info.rank, info.shape, found);
  tnc_npy_format_shape(array->rank, array->shape, expected);
  if (info.rank != array->rank || strcmp(found, expected) != 0)
    return TNC_FAIL(error,
                    "%s: %s has shape %s, but the program was compiled for %s",
                    from->path, from->name, found, expected);
  return true;
}

static bool locate(origin *from, tnc_error *error) {
  snprintf(from->name, sizeof from->name, "arr_%" PRIu32,
           from->input->position);
  if (from->file)
    return find_in_file(from, error);
  return from->values ||
         TNC_FAIL(error, "the network has no values: give them with --tensors "
                         "FILE.npz");
}

/* A file for a larger network would otherwise pass for this one's. */
static bool check_no_surplus(const tnc_program *program,
                             const tnc_npy_file *file, const char *path,
                             tnc_error *error) {
  uint64_t expected = 0;
  for (uint32_t i = 0; i < program->input_count; ++i)
    expected = tnc_max(expected, (uint64_t)program->inputs[i].position + 1);
  char name[32];
  snprintf(name, sizeof name, "arr_%" PRIu64, expected);
  size_t index;
  /* A network with an empty axis has no inputs left, whatever the file holds.
   */
  if (expected == 0 || !tnc_npy_find(file, name, &index))
    return true;
  return TNC_FAIL(error,
                  "%s: there is an array %s, but the network has only "
                  "%" PRIu64 " inputs",
                  path, name, expected);
}

bool tnc_load_inputs(const tnc_program *program, const char *path, char *arena,
                     bool *are_integers, tnc_error *error) {
  *are_integers = program->input_count > 0;
  tnc_npy_file *file = path ? tnc_npy_open(path, error) : NULL;
  bool ok = !path || (file && check_no_surplus(program, file, path, error));
  for (uint32_t i = 0; ok && i < program->input_count; ++i) {
    origin from = {.input = &program->inputs[i],
                   .path = path ? path : "the compiled values",
                   .file = file,
                   .is_integral = program->inputs[i].defaults_are_integers,
                   .values = program->inputs[i].defaults,
                   .scalar = program->inputs[i].defaults_scalar};
    ok = locate(&from, error) && load(&from, program->scalar, arena, error);
    *are_integers &= from.is_integral;
  }
  tnc_npy_close(file);
  return ok;
}

bool tnc_take_inputs(const tnc_program *program, const void *const *arrays,
                     char *arena, tnc_error *error) {
  for (uint32_t i = 0; i < program->input_count; ++i) {
    const tnc_input *input = &program->inputs[i];
    const void *given = arrays ? arrays[input->position] : NULL;
    origin from = {.input = input,
                   .path = "the tensors",
                   .may_be_non_finite = given != NULL,
                   .values = given ? given : input->defaults,
                   .scalar = given ? tnc_plain(program->scalar)
                                   : input->defaults_scalar};
    if (!from.values)
      return TNC_FAIL(error, "tensor %" PRIu32 " has no values",
                      input->position);
    if (!locate(&from, error) || !load(&from, program->scalar, arena, error))
      return false;
  }
  return true;
}

void tnc_copy_inputs(const tnc_program *program, const char *from, char *to) {
  for (uint32_t i = 0; i < program->input_count; ++i) {
    const tnc_array *array = &program->inputs[i].array;
    uint64_t start = array->offset - TNC_HEADER_BYTES;
    memcpy(to + start, from + start, TNC_HEADER_BYTES + array->bytes);
  }
}

uint64_t tnc_digest_inputs(const tnc_program *program, char *arena) {
  uint64_t digest = 0;
  size_t bytes = tnc_scalar_bytes(tnc_widened(program->scalar));
  for (uint32_t i = 0; i < program->input_count; ++i) {
    const tnc_array *array = &program->inputs[i].array;
    char *tensor = arena + array->offset;
    if (tnc_is_wide(program->scalar)) {
      digest = tnc_digest(digest, tensor, array->bytes);
      continue;
    }
    digest =
        tnc_digest(digest, &tnc_scale_of(tensor)->exponent, sizeof(int64_t));
    tnc_layout layout = layout_of(array, false);
    for (uint64_t first = 0; first < layout.elements; first += TNC_CHUNK) {
      double values[2 * TNC_CHUNK];
      size_t count = tnc_min(TNC_CHUNK, layout.elements - first);
      tnc_gather(&layout, program->scalar, tensor, first, count, values);
      digest = tnc_digest(digest, values, count * bytes);
    }
  }
  return digest;
}
