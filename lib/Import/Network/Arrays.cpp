//===- Arrays.cpp - The values of a network's tensors ---------------------===//

#include "tnc/Import/Network/Arrays.h"

#include "tnc/Import/Text.h"
#include "tnc/Model/RuntimeScalar.h"
#include "tnc/npy.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace tnc;

static ScalarType getPromotedType(const tnc_npy_info &info) {
  if (info.kind == TNC_NPY_COMPLEX)
    return getScalarType(true, info.item_bytes > 8);
  // A float holds every 16-bit integer, but not every 32-bit one.
  return getScalarType(false,
                       info.item_bytes > (info.kind == TNC_NPY_REAL ? 4 : 2));
}

static Expected<Array> readArray(const tnc_npy_file &file, size_t index,
                                 std::string name, ArrayContents contents) {
  tnc_error error;
  tnc_npy_info info;
  if (!tnc_npy_describe(&file, index, &info, &error))
    return createStringError(Twine(error.message));

  Array array{.name = std::move(name),
              .shape = {info.shape, info.shape + info.rank},
              .type = getPromotedType(info),
              .isIntegral =
                  info.kind != TNC_NPY_REAL && info.kind != TNC_NPY_COMPLEX};
  if (contents == ArrayContents::Headers || info.elements == 0)
    return array;

  array.values.resize(info.elements * getElementBytes(array.type));
  if (!tnc_npy_read(&file, index, getRuntimeScalar(array.type),
                    array.values.data(), &error))
    return createStringError(Twine(error.message));
  return array;
}

static Error appendArrays(const std::string &path, ArrayContents contents,
                          std::vector<Array> &arrays) {
  tnc_error error;
  std::unique_ptr<tnc_npy_file, decltype(&tnc_npy_close)> file(
      tnc_npy_open(path == "-" ? "/dev/stdin" : path.c_str(), &error),
      tnc_npy_close);
  if (!file)
    return createStringError(Twine(error.message));

  size_t count = tnc_npy_count(file.get());
  if (count == 0)
    return createStringError(path + ": the archive holds no arrays");
  for (size_t position = 0, index = 0; position < count; ++position) {
    std::string member = "arr_" + std::to_string(position);
    if (!tnc_npy_find(file.get(), member.c_str(), &index)) {
      // Arrays saved by keyword beside the numbered ones are not tensors.
      if (position > 0)
        break;
      return createStringError(
          formatv("{0}: found {1} but no 'arr_0'; save the tensors in order, "
                  "with numpy.savez(file, *arrays)",
                  path, quoteText(tnc_npy_name(file.get(), 0))));
    }
    Expected<Array> array =
        readArray(*file, index,
                  tnc_npy_is_archive(file.get())
                      ? formatv("{0} of {1}", member, path).str()
                      : path,
                  contents);
    if (!array)
      return array.takeError();
    arrays.push_back(std::move(*array));
  }
  return Error::success();
}

Expected<std::vector<Array>> tnc::readArrays(ArrayRef<std::string> paths,
                                             ArrayContents contents) {
  std::vector<Array> arrays;
  for (const std::string &path : paths)
    if (Error error = appendArrays(path, contents, arrays))
      return error;
  return arrays;
}

ScalarType tnc::getCommonType(ArrayRef<Array> arrays) {
  bool complex = false, doublePrecision = false, integral = true;
  for (const Array &array : arrays) {
    complex |= isComplex(array.type);
    doublePrecision |= isDouble(array.type);
    integral &= array.isIntegral;
  }
  return getScalarType(complex, doublePrecision || integral);
}

std::string tnc::formatShape(ArrayRef<int64_t> shape) {
  return formatv("({0}{1})", make_range(shape.begin(), shape.end()),
                 shape.size() == 1 ? "," : "");
}
