/* How tiles get in and out of LDM. Sizes are in bytes, and `gap` is what lies
   between two blocks in main memory. */

#ifndef TNC_SUNWAY_TRANSFERS_H
#define TNC_SUNWAY_TRANSFERS_H

#include "tnc/sunway/cpe.h"

static inline void tnc_sw_barrier(tnc_sw_scope scope) {
  if (scope == TNC_SW_ROW)
    CRTS_ssync_row();
  else if (scope == TNC_SW_COLUMN)
    CRTS_ssync_col();
  else if (scope == TNC_SW_ARRAY)
    CRTS_ssync_array();
}

/* DMA reaches a column by itself, but a row or the array only through one CPE,
   which relays the data by RMA. The vendor's calls for that block their caller,
   and leave a reply under way that can end its next blocking call too early.
   So each stream has a relay of its own, which sends when the data is awaited.
 */
typedef struct tnc_sw_relay {
  void *data;
  /* 0 if there is nothing to send. */
  int bytes;
  tnc_sw_scope scope;
  crts_rply_t read, sent;
} tnc_sw_relay;

static __thread_local tnc_sw_relay tnc_sw_relays[TNC_SW_STREAMS];

static __attribute__((noinline, unused)) void tnc_sw_relay_data(int stream) {
  tnc_sw_relay *relay = &tnc_sw_relays[stream];
  crts_rply_t *done = &tnc_sw.gets[stream].done;
  CRTS_dma_wait_value(&relay->read, 1);
  if (relay->scope == TNC_SW_ROW)
    CRTS_rma_row_ibcast(relay->data, relay->data, relay->bytes, &relay->sent,
                        done);
  else
    CRTS_rma_ibcast(relay->data, relay->data, &relay->sent, relay->bytes, done);
  CRTS_rma_wait_value(&relay->sent, 1);
  relay->bytes = 0;
}

static __attribute__((noinline, unused)) void
tnc_sw_read_to_relay(int stream, tnc_sw_scope scope, void *to, void *from,
                     int bytes, int block, int gap) {
  tnc_sw_relay *relay = &tnc_sw_relays[stream];
  relay->data = to;
  relay->bytes = bytes;
  relay->scope = scope;
  relay->read = relay->sent = 0;
  CRTS_dma_iget_stride(to, from, bytes, block, gap, &relay->read);
}

/* All CPEs in `scope` want the same data, and one reads it for them. */
static inline void tnc_sw_get(int stream, tnc_sw_scope scope, void *to,
                              const void *from, int bytes, int block, int gap) {
  crts_rply_t *done = &tnc_sw.gets[stream].done;
  void *memory = (void *)from;
  if (scope != TNC_SW_ALONE && tnc_sw_relays[stream].bytes)
    tnc_sw_relay_data(stream);
  ++tnc_sw.gets[stream].issued;
  /* After this the buffer is free on each of them. */
  tnc_sw_barrier(scope);
  if (scope == TNC_SW_ALONE)
    CRTS_dma_iget_stride(to, memory, bytes, block, gap, done);
  else if (scope == TNC_SW_ARRAY ? _PEN != 0 : _COL != _ROW)
    return;
  else if (scope == TNC_SW_COLUMN)
    CRTS_dma_col_ibcast_stride(to, memory, bytes, block, gap, done);
  else
    tnc_sw_read_to_relay(stream, scope, to, memory, bytes, block, gap);
}

static inline void tnc_sw_get_description(void *to, const void *from,
                                          int bytes) {
  tnc_sw_get(0, TNC_SW_ARRAY, to, from, bytes, bytes, 0);
}

static inline void tnc_sw_await_get(int stream) {
  if (tnc_sw_relays[stream].bytes)
    tnc_sw_relay_data(stream);
  CRTS_dma_wait_value(&tnc_sw.gets[stream].done, tnc_sw.gets[stream].issued);
  /* Long runs would overflow the count. No request is in flight now. */
  tnc_sw.gets[stream].done = tnc_sw.gets[stream].issued = 0;
}

static inline void tnc_sw_put(void *to, void *from, int bytes, int block,
                              int gap) {
  ++tnc_sw.puts.issued;
  CRTS_dma_iput_stride(to, from, bytes, block, gap, &tnc_sw.puts.done);
}

static inline void tnc_sw_await_puts(void) {
  CRTS_dma_wait_value(&tnc_sw.puts.done, tnc_sw.puts.issued);
  tnc_sw.puts.done = tnc_sw.puts.issued = 0;
}

static inline void tnc_sw_meet_team(void) {
  tnc_sw_barrier(TNC_SW_ROW_CPES % tnc_sw.team ? TNC_SW_ARRAY : TNC_SW_ROW);
}

/* Cooperative access. The tiles of a team interleave finely in main memory, so
   its members trade pieces: piece m of `from` goes to member m, and piece m of
   `to` comes from it. Each then holds long runs of the result. */
static inline void tnc_sw_exchange(tnc_real *to, tnc_real *from, int piece) {
  int team = tnc_sw.team;
  int own = _PEN - tnc_sw.first_mate;
  tnc_sw.sent = tnc_sw.received = 0;
  tnc_sw_meet_team();
  for (int shift = 0; shift < team; ++shift) {
    /* Members start at different peers, so that none is sent to by all. */
    int mate = own + shift < team ? own + shift : own + shift - team;
    CRTS_rma_iput((char *)from + mate * piece, &tnc_sw.sent, piece,
                  tnc_sw.first_mate + mate, (char *)to + own * piece,
                  &tnc_sw.received);
  }
  CRTS_rma_wait_value(&tnc_sw.received, team);
  CRTS_rma_wait_value(&tnc_sw.sent, team);
}

static inline void tnc_sw_end(void) {
  /* Barriers count the CPEs that had no task in a round as well. */
  for (int64_t missed = (tnc_sw.rounds - tnc_sw.tasks) * tnc_sw.trades;
       missed > 0; --missed)
    tnc_sw_meet_team();
  tnc_sw_put(&tnc_sw.launch->extremes[_MYID], &tnc_sw.extremes,
             sizeof tnc_sw.extremes, 0, 0);
  tnc_sw_await_puts();
  ldm_free(tnc_sw.allocation, tnc_sw.allocated_bytes);
}

#endif /* TNC_SUNWAY_TRANSFERS_H */
