tnc_library(TncReport Chart.cpp PlanPage.cpp LINK TncModel TncSearch)
