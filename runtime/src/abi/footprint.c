/* The memory that a run takes. The compiler plans by the same figures. */

#include "abi/footprint.h"

#include <math.h>
#include <string.h>

enum {
  /* Code, the C, OpenMP and MPI libraries, and the buffers for files. */
  PROCESS_BYTES = 24 << 20,
  /* A thread's stack and its share of the bookkeeping. */
  THREAD_BYTES = 256 << 10,
  /* Bitstrings and their answers up to this size are part of PROCESS_BYTES, so
     that a plan which fills its bound still takes a list. */
  LIST_ALLOWANCE = 1 << 20,
  /* The pages of scratch files that one tile can touch. */
  DISK_TILE_BYTES = 8 << 20,
  /* Programs with arenas up to this size get a thread each. */
  SMALL_ARENA_BYTES = 4 << 20,
};

tnc_memory_needs tnc_needs_of(const tnc_program *programs, uint32_t count) {
  tnc_memory_needs needs = {
      .scalar = programs->scalar,
      .data_bytes = (double)programs->data_bytes,
      .result_elements = fmax(1, (double)programs->gradient.row_elements),
      .threads_over_slices = programs->threads_over_slices,
      .rows = (double)programs->rows,
      .qubits = programs->bitstring ? (double)strlen(programs->bitstring) : 0,
      .shares_rows = programs->row_stage.run != NULL,
      .has_disk = programs->disk_folder != NULL,
      .disk_bytes = (double)programs->disk_bytes,
      .row_bytes = (double)programs->row_bytes,
      .has_gradient = programs->gradient.row_elements > 0};
  for (uint32_t axis = 0; axis < programs->result.rank; ++axis)
    needs.result_elements *= (double)programs->result.shape[axis];
  for (const tnc_program *program = programs; program < programs + count;
       ++program) {
    double slices = 1;
    for (uint32_t loop = 0; loop < program->loop_count; ++loop)
      slices *= (double)program->loops[loop].extent;
    needs.slices += slices;
    needs.arena_bytes = fmax(needs.arena_bytes, (double)program->arena_bytes);
    needs.scratch_bytes =
        fmax(needs.scratch_bytes, (double)program->scratch_bytes);
  }
  /* Each program was planned alone, and may have had too few slices to share.
   */
  if (count > 1)
    needs.threads_over_slices = needs.arena_bytes <= SMALL_ARENA_BYTES;
  return needs;
}

static double round_up(double bytes, double unit) {
  return ceil(bytes / unit) * unit;
}

static void plan_frames(const tnc_memory_needs *needs, const tnc_workload *load,
                        tnc_memory_plan *plan) {
  bool apart = needs->threads_over_slices;
  plan->workers = apart ? (int)fmax(1, fmin(load->threads, load->tasks)) : 1;
  double row_copies = apart ? 0 : load->threads - 1;
  plan->scratch_offset = round_up(
      needs->arena_bytes + row_copies * needs->row_bytes, TNC_PAGE_BYTES);
  plan->frame_bytes =
      plan->scratch_offset + needs->scratch_bytes * (apart ? 1 : load->threads);
  plan->frames_bytes = plan->workers * plan->frame_bytes;
  /* Tiles on small pages would collide in a physically indexed cache. */
  if (plan->frames_bytes >= TNC_HUGE_PAGE_BYTES / 8.0)
    plan->frames_bytes = round_up(plan->frames_bytes, TNC_HUGE_PAGE_BYTES);
}

tnc_memory_plan tnc_plan_memory(const tnc_memory_needs *needs,
                                const tnc_workload *load) {
  bool is_wide = tnc_is_wide(needs->scalar);
  tnc_memory_plan plan = {.answers_in_place = needs->slices == 1 &&
                                              load->rows == 1 && !is_wide &&
                                              !needs->has_gradient};
  plan_frames(needs, load, &plan);

  /* A wide element has its exponent, and a copy of that. */
  double row_bytes = needs->result_elements *
                     (double)(tnc_scalar_bytes(tnc_widened(needs->scalar)) +
                              (is_wide ? 16 : 0));
  double sum_bytes = plan.answers_in_place ? 0 : plan.workers * row_bytes;
  /* Each further row has its values, its exponent and a copy of that. */
  double list_bytes =
      load->text_bytes + 16 * load->rows + (load->rows - 1) * row_bytes;
  if (needs->shares_rows)
    list_bytes += (plan.workers - 1) * (load->rows - 1) * (row_bytes + 8);
  int threads = needs->threads_over_slices ? plan.workers : load->threads;
  if (needs->has_disk && !is_wide && plan.workers == 1 &&
      sum_bytes > TNC_DISK_WINDOW_BYTES)
    plan.disk_sum_bytes = load->rows * row_bytes;
  double disk_bytes = needs->disk_bytes + plan.disk_sum_bytes;
  double window_bytes =
      disk_bytes > 0 ? TNC_DISK_WINDOW_BYTES + (double)threads * DISK_TILE_BYTES
                     : 0;
  plan.added_bytes = plan.frames_bytes + sum_bytes + window_bytes - disk_bytes +
                     fmax(0, list_bytes - LIST_ALLOWANCE) +
                     (double)threads * THREAD_BYTES;
  plan.peak_bytes = PROCESS_BYTES + needs->data_bytes + plan.added_bytes;
  return plan;
}

static tnc_workload planned_load(const tnc_memory_needs *needs, int threads) {
  double rows = fmax(needs->rows, 1);
  return (tnc_workload){rows, rows * (needs->qubits + 1), rows * needs->slices,
                        threads};
}

double tnc_peak_bytes(const tnc_memory_needs *needs, int threads) {
  tnc_workload load = planned_load(needs, threads);
  double peak = tnc_plan_memory(needs, &load).peak_bytes;
  /* A result too large for a double would otherwise give 0 times infinity. */
  return isnan(peak) ? INFINITY : peak;
}

double tnc_disk_bytes(const tnc_memory_needs *needs) {
  tnc_workload load = planned_load(needs, 1);
  return needs->disk_bytes + tnc_plan_memory(needs, &load).disk_sum_bytes;
}

double tnc_sample_bytes(double samples, double qubits) {
  /* A pointer, an outcome and a draw, and qsort's copy of the draw. */
  return samples * (qubits + 1 + 16 + 2 * 16);
}

/* A batch's weight, over the mean, is gamma distributed. This cuts off a share
   of 1e-4 or less. */
double tnc_frugal_ceiling(double batch_size) {
  return 1 + 4 / sqrt(batch_size) + 5 / batch_size;
}
