tnc_unit_test(CircuitTests
  CircuitAmplitudesTest.cpp
  CircuitGateListTest.cpp
  CircuitGeneratorsTest.cpp
  CircuitQasmRefusalTest.cpp
  CircuitQasmTest.cpp
  CircuitTesting.cpp
  TextTest.cpp
  LINK TncCircuit)
