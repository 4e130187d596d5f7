tnc_library(TncSearch
  Anneal/Annealer.cpp
  Anneal/Campaign.cpp
  Anneal/Closing.cpp
  Anneal/Crossing.cpp
  Anneal/CutMoves.cpp
  Anneal/ExactSubtree.cpp
  Anneal/Goal.cpp
  Anneal/LoopMoves.cpp
  Anneal/Nesting.cpp
  Anneal/Population.cpp
  Anneal/Regions.cpp
  Anneal/Scopes.cpp
  Anneal/SearchTree.cpp
  Anneal/TreeMoves.cpp
  Model/BitNetwork.cpp
  Model/CoarseEstimate.cpp
  Model/FixedTree.cpp
  Model/Lifetime.cpp
  Model/NestedTree.cpp
  Model/Plan.cpp
  Search.cpp
  Slice/LoopOrder.cpp
  Slice/Refusal.cpp
  Slice/SliceFinder.cpp
  Slice/SliceRefiner.cpp
  Slice/SliceSet.cpp
  Start/Bisection.cpp
  Start/Cuts.cpp
  Start/Elimination.cpp
  Start/Greedy.cpp
  LINK TncCost)
target_include_directories(TncSearch PRIVATE .)

# The annealer's inner loop counts bits, which baseline x86-64 cannot do in one
# instruction.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(TncSearch PRIVATE -mpopcnt)
endif()
