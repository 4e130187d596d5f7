/* The CPEs of a team hold one large tile. Each bit of a member's number is the
   value of an index. To contract such an index, they trade it for another. */

#ifndef TNC_SUNWAY_TRADES_H
#define TNC_SUNWAY_TRADES_H

#include "tnc/sunway/transfers.h"

/* The `bits` of this CPE's number, packed together. */
static inline int tnc_sw_place_among(int bits) {
  int place = 0;
  for (int bit = TNC_SW_GROUP_CPES / 2; bit; bit /= 2)
    if (bits & bit)
      place = 2 * place + ((_PEN & bit) != 0);
  return place;
}

/* As tnc_sw_exchange, among the members whose numbers differ only in `bits`. */
static __attribute__((noinline, unused)) void
tnc_sw_trade(tnc_real *to, tnc_real *from, int piece, int bits) {
  const int own = tnc_sw_place_among(bits);
  int mates = 0, difference = 0;
  tnc_sw.sent = tnc_sw.received = 0;
  tnc_sw_meet_team();
  /* Each subset of the bits pairs the members off, so none is sent to by all.
     Packed together, the subsets count up from 0. */
  do {
    CRTS_rma_iput((char *)from + (own ^ mates) * piece, &tnc_sw.sent, piece,
                  _PEN ^ difference, (char *)to + own * piece,
                  &tnc_sw.received);
    ++mates;
    difference = (difference - bits) & bits;
  } while (difference);
  CRTS_rma_wait_value(&tnc_sw.received, mates);
  CRTS_rma_wait_value(&tnc_sw.sent, mates);
}

/* For a run that trades more than once in a task. */
static inline void tnc_sw_expect_trades(int64_t in_each_task) {
  tnc_sw.trades = in_each_task;
}

#endif /* TNC_SUNWAY_TRADES_H */
