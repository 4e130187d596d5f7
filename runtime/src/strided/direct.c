/* Runs a program on the arrays of a library's caller. */

#include "tnc/direct.h"

#include "abi/scalar.h"
#include "tnc/kernels/nest.h"
#include "tnc/loss.h"

struct tnc_direct_run {
  tnc_scalar scalar;
  void *result;
  bool has_left_range;
};

/* In place of its scale, a tensor's header tells where its elements are. */
static void set_address(const tnc_frame *frame, int64_t offset,
                        const void *address) {
  memcpy(tnc_scale_of(frame->arena + offset), &address, sizeof address);
}

static const void *address_of(const tnc_frame *frame, int64_t offset) {
  const void *address;
  memcpy(&address, tnc_scale_of(frame->arena + offset), sizeof address);
  return address;
}

/* Whether every sum is so large that rounding hides what underflow took. */
static bool hides_underflow(const tnc_frame *frame, const void *sums,
                            const tnc_record *record, const tnc_nest *nest) {
  tnc_scalar scalar = frame->direct->scalar;
  tnc_sizes sizes =
      tnc_measure_sizes(scalar, sums, record->reals, frame->threads);
  double loss = 2 * tnc_count_terms(nest) * (double)tnc_components(scalar);
  return !sizes.has_zero && sizes.smallest >= tnc_harmless_size(scalar, loss);
}

void tnc_run_records_directly(const tnc_frame *frame, const char *data,
                              int64_t first, int64_t count) {
  struct tnc_direct_run *run = frame->direct;
  const tnc_strided_team team = {frame->threads, frame->scratch,
                                 frame->cancelled};
  for (const tnc_record *record = (const tnc_record *)(data + first);
       count > 0 && !run->has_left_range; --count, ++record) {
    const tnc_nest *nest = (const tnc_nest *)(data + record->data);
    tnc_strided_step step = tnc_step_of(run->scalar, record, nest);
    tnc_strided_tensors tensors = {
        address_of(frame, record->lhs),
        step.is_binary ? address_of(frame, record->rhs) : NULL,
        count == 1 ? run->result : frame->arena + record->result, 1};
    int flags = tnc_run_strided(&step, &tensors, &team);
    if (count > 1)
      set_address(frame, record->result, tensors.result);
    run->has_left_range =
        flags && (flags != TNC_HAS_UNDERFLOWED ||
                  !hides_underflow(frame, tensors.result, record, nest));
  }
}

static bool overlap(const void *a, uint64_t a_bytes, const void *b,
                    uint64_t b_bytes) {
  return (uintptr_t)a < (uintptr_t)b + b_bytes &&
         (uintptr_t)b < (uintptr_t)a + a_bytes;
}

bool tnc_run_directly(const tnc_program *program, tnc_frame frame,
                      const void *const *tensors, void *result) {
  if (!program->can_run_directly)
    return false;
  for (uint32_t i = 0; i < program->input_count; ++i) {
    const tnc_input *input = &program->inputs[i];
    const void *values = tensors ? tensors[input->position] : NULL;
    if (!values && input->defaults_scalar == program->scalar)
      values = input->defaults;
    if (!values ||
        overlap(values, input->array.bytes, result, program->result.bytes))
      return false;
    set_address(&frame, (int64_t)input->array.offset, values);
  }
  struct tnc_direct_run run = {program->scalar, result};
  frame.direct = &run;
  tnc_run_stage(program->stages, &frame);
  return !run.has_left_range;
}
