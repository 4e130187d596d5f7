# Builds ./program for SW26010pro. job.mk holds what tnc chose for this job.

include job.mk runtime/sources.mk

SWGCC ?= swgcc
MPICC ?= mpicc
HOST_CC = $(if $(MPI),$(MPICC),$(SWGCC))
INCLUDES = -Iruntime/include -Iruntime/src
HOST_FLAGS = -mhost -mieee -std=gnu11 -O2 -D_GNU_SOURCE -DTNC_ONE_THREAD=1
CPE_FLAGS = -mslave -msimd -mfma -faddress_align=64 -std=gnu11 -O3
LIBS = -lz -lm -lm_slave -lpthread

UNUSED = runtime/src/support/comm_$(if $(MPI),single,mpi).c
RUNTIME = $(patsubst %.c,%.o,$(filter-out $(UNUSED),$(SOURCES))) \
  runtime/sunway/limits.o
HEADERS = $(wildcard runtime/*/*/*.h runtime/include/tnc/*/*.h)

program: program.o cpe.o runtime/sunway/mapping.o $(RUNTIME)
	$(HOST_CC) -mhybrid $^ $(LIBS) -o $@

program.o: program.bin
runtime/sunway/mapping.o: HOST_FLAGS += -DTNC_SW_GROUPS=$(CORE_GROUPS)

cpe.o: cpe.c job.mk $(HEADERS)
	$(SWGCC) $(CPE_FLAGS) $(INCLUDES) $(CFLAGS) -c $< -o $@

%.o: %.c job.mk $(HEADERS)
	$(HOST_CC) $(HOST_FLAGS) $(INCLUDES) $(CFLAGS) -c $< -o $@

clean:
	rm -f program *.o runtime/*/*.o runtime/src/*/*.o runtime/src/*/*/*.o

.PHONY: clean
