tnc_unit_test(SunwayModelTest ModelTest.cpp LINK TncCost)

if(NOT TARGET tnc_sunway_emulator)
  return()
endif()

# athread_program(<name> <host source> <CPE source> <CPE flags>...)
set(emulator ${PROJECT_SOURCE_DIR}/runtime/sunway/emulator)
file(GLOB headers ${emulator}/include/*.h ${emulator}/*.py Programs/*.h)
function(athread_program name host cpe)
  set(swgcc ${CMAKE_COMMAND} -E env
    TNC_EMU_LIBRARY=$<TARGET_FILE:tnc_sunway_emulator> ${emulator}/sw9gcc)
  set(folder ${CMAKE_CURRENT_SOURCE_DIR}/Programs)
  add_custom_command(OUTPUT ${name}
    COMMAND ${swgcc} -mhost -c ${folder}/${host} -o ${name}.host.o
    COMMAND ${swgcc} -mslave -msimd ${ARGN} -c ${folder}/${cpe} -o ${name}.cpe.o
    COMMAND ${swgcc} -mhybrid ${name}.host.o ${name}.cpe.o -lm_slave -o ${name}
    DEPENDS ${folder}/${host} ${folder}/${cpe} ${headers} ${emulator}/swgcc
      tnc_sunway_emulator)
endfunction()

athread_program(examples examples_host.c examples_cpe.c)
athread_program(faults faults_host.c faults_cpe.c)
athread_program(oversized faults_host.c oversized_cpe.c)
athread_program(vectors vectors_host.c vectors_cpe.c -faddress_align=64)
add_custom_target(athread-programs DEPENDS examples faults oversized vectors)

tnc_unit_test(SunwayEmulatorTest EmulatorTest.cpp)
add_dependencies(SunwayEmulatorTest athread-programs)
target_compile_definitions(SunwayEmulatorTest
  PRIVATE PROGRAM_FOLDER="${CMAKE_CURRENT_BINARY_DIR}")
