tnc_unit_test(SearchTests
  PlanTest.cpp
  Problems.cpp
  SearchTest.cpp
  SlicingTest.cpp
  LINK TncSearch)
