tnc_library(TncCost Cpu.cpp Prices.cpp Strided.cpp Sunway.cpp SunwayTime.cpp)
# For the shape of the chip.
target_include_directories(TncCost PRIVATE
  $<TARGET_PROPERTY:tnc_sunway,INTERFACE_INCLUDE_DIRECTORIES>)
