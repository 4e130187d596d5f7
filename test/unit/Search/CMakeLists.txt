tnc_unit_test(SearchTests
  ClosingTest.cpp
  PlanTest.cpp
  Problems.cpp
  SearchTest.cpp
  SlicingTest.cpp
  LINK TncSearch)
