//===- Library.cpp - A contraction to call from other programs ------------===//

#include "Build.h"
#include "Commands.h"
#include "tnc/Driver/Files.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

/// In both texts, `@` stands for the library's name.
static constexpr StringLiteral headerText =
    R"(/* A contraction that tnc has compiled. */

#ifndef TNC_LIBRARY_@_H
#define TNC_LIBRARY_@_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Holds the memory of the contraction, from its first run on. It serves one
   call at a time; several may run side by side. It works on both sides of a
   fork. Destroy it before dlclose, or its memory and threads stay. */
typedef struct @_instance @_instance;

/* With 0 threads it takes all that the process may use, or one if its first run
   is inside a parallel region of OpenMP. */
@_instance *@_create(int threads);
void @_destroy(@_instance *instance);

/* Returns NULL, or a message that lasts until the next call.

   tensors     a network's arrays, row-major and of the result's type
   bitstring   a circuit's bitstring, with x in the compiled places
   parameters  a circuit's run-time inputs, in order of declaration
   result      room for the result, which is row-major

   Any of the first three may be NULL if the contraction takes none, or for the
   values that it was compiled with.

   The caller's floating-point mode does not change the result. That mode, its
   flags, and the caller's OpenMP settings and affinity stay as they were. */
const char *@_run(@_instance *instance, const void *const *tensors,
    const char *bitstring, const double *parameters, void *result);

/* NULL, or why the result of the last run may be wrong: numbers have left the
   range of their type. The text names the cure. It also goes to standard error,
   though not twice running, unless the instance has been silenced. */
const char *@_warning(const @_instance *instance);
void @_silence(@_instance *instance);

/* Makes a run that is under way fail soon. Any thread may call it. */
void @_cancel(@_instance *instance);

/* "float32", "float64", "complex64" or "complex128". */
const char *@_result_type(void);
/* Returns the number of axes, and points `shape` at their extents. */
int @_result_shape(const int64_t **shape);
/* The name of a run-time input, or NULL past the last. */
const char *@_parameter_name(unsigned position);

#ifdef __cplusplus
}
#endif

#endif
)";

static constexpr StringLiteral sourceText = R"(#include "program.c"
#include "tnc/library.h"

#pragma GCC visibility push(default)
/* By this, tnc's libraries tell one another from their host's. */
const char tnc_library_mark = 1;
void *@_create(int threads) { return tnc_instance_create(&query, threads); }
void @_destroy(void *instance) { tnc_instance_destroy(instance); }
const char *@_run(void *instance, const void *const *tensors,
    const char *bitstring, const double *parameters, void *result) {
  return tnc_instance_run(instance, tensors, bitstring, parameters, result);
}
const char *@_warning(const void *instance) {
  return tnc_instance_warning(instance);
}
void @_silence(void *instance) { tnc_instance_silence(instance); }
void @_cancel(void *instance) { tnc_instance_cancel(instance); }
const char *@_result_type(void) { return tnc_result_type(&query); }
int @_result_shape(const int64_t **shape) {
  return tnc_result_shape(&query, shape);
}
const char *@_parameter_name(unsigned position) {
  return position < query.parameter_count ? query.parameter_names[position] : 0;
}
)";

static std::string fillIn(StringRef text, StringRef name) {
  return join(split(text, '@'), name);
}

Error driver::buildLibrary(const Invocation &invocation, const Input &input) {
  StringRef stem = sys::path::stem(*invocation.output.path);
  stem.consume_front("lib");
  std::string name = stem.str();
  std::ranges::replace_if(name, [](char c) { return !isAlnum(c); }, '_');
  if (name.empty() || !isAlpha(name.front()) || name == "tnc" ||
      StringRef(name).starts_with("tnc_"))
    return createStringError("in libNAME.so, NAME must start with a letter, "
                             "and not with tnc's own prefix");
  SmallString<128> header = sys::path::parent_path(*invocation.output.path);
  sys::path::append(header, stem + ".h");
  if (Error error = checkWritable(header, getInputFiles(invocation)))
    return error;
  // The user did not name this file, so it may be one of their own.
  std::optional<std::string> existing = expectedToOptional(readFile(header));
  if (existing &&
      !StringRef(*existing).starts_with(headerText.split('\n').first))
    return createStringError("the library's header would replace " + header +
                             ", which tnc did not write");

  Expected<Toolchain> toolchain = Toolchain::find(invocation);
  if (!toolchain)
    return toolchain.takeError();
  Expected<std::vector<SourceFile>> sources =
      compileToSources(invocation, input);
  if (!sources)
    return sources.takeError();
  sources->push_back({"library.c", fillIn(sourceText, name)});
  Expected<std::string> image = toolchain->build(*sources);
  if (!image)
    return image.takeError();
  if (Error error =
          writeFile(*invocation.output.path, *image, FileMode::Executable))
    return error;
  return writeFile(header, fillIn(headerText, name));
}
