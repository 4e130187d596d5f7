//===- Moves.h - The annealer's changes to a sliced tree --------*- C++ -*-===//
//
// Each function counts the work it did, in moves. `beta` is an inverse
// temperature: energy rising by a factor f is accepted with probability
// f^-beta.
//
//===----------------------------------------------------------------------===//

#ifndef TNC_LIB_SEARCH_ANNEAL_MOVES_H
#define TNC_LIB_SEARCH_ANNEAL_MOVES_H

#include "Anneal/LoopTrial.h"

namespace tnc::search {

/// Tries one rotation at every node. Only the two steps that change are
/// compared, so cheap and costly parts of the tree cool alike.
double rotateAll(SearchTree &tree, double beta, Random &random);

/// Carries a random subtree towards a leaf that shares one of its indices, and
/// leaves it at a good place on the way, whatever barriers lie in between.
double slideSubtree(SearchTree &tree, double beta, Random &random);

/// Rebuilds the steps around a costly node in their optimal order.
double solveSubtree(SearchTree &tree, Random &random);

/// Tries to exchange, drop, add and reorder loops.
void changeLoops(LoopTrial &trial);

/// Tries to add, remove, shift and resize the cuts at which loops close.
void changeCuts(LoopTrial &trial);

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_ANNEAL_MOVES_H
