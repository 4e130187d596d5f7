//===- Effort.h - How long a piece of the search may take -------*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_EFFORT_H
#define TNC_LIB_SEARCH_EFFORT_H

#include "tnc/Search/Search.h"

#include <algorithm>
#include <chrono>

namespace tnc::search {

/// The moves that one core makes in about a second. Default efforts are derived
/// with this constant, never with a clock, so that they can be repeated.
constexpr double movesPerSecond = 12e6;

/// An allowance of either moves or wall time, which starts when it is made.
class Effort {
public:
  /// `amount` is in seconds if `options` has a time limit, else in moves.
  Effort(const Options &options, double amount)
      : interrupted(options.interrupted), timed(options.seconds.has_value()),
        amount(amount) {}

  void spend(double count) { moves += count; }

  double spent() const {
    return timed ? std::chrono::duration<double>(Clock::now() - start).count()
                 : moves;
  }
  double left() const { return amount * (1 - fraction()); }

  /// The share that is spent. All of it is, once the search is interrupted.
  double fraction() const {
    if (amount <= 0 || (interrupted && *interrupted))
      return 1;
    return std::min(1.0, spent() / amount);
  }
  bool isSpent() const { return fraction() >= 1; }

private:
  using Clock = std::chrono::steady_clock;

  const std::atomic<bool> *interrupted;
  bool timed;
  double amount;
  double moves = 0;
  Clock::time_point start = Clock::now();
};

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_EFFORT_H
