tnc_unit_test(CircuitTests
  CircuitAmplitudesTest.cpp
  CircuitDirectivesTest.cpp
  CircuitDynamicTest.cpp
  CircuitGateListTest.cpp
  CircuitGeneratorsTest.cpp
  CircuitQasmClassicalTest.cpp
  CircuitQasmRefusalTest.cpp
  CircuitQasmTest.cpp
  CircuitRoundingTest.cpp
  CircuitTesting.cpp
  PauliSumTest.cpp
  TextTest.cpp
  LINK TncQuery)
