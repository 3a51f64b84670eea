BUILD ?= build
CC := mpicc
ARCH ?= -march=native
OPTIMISE ?= -O3 -g
PACKAGES := PETSc hdf5-openmpi yaml-0.1 cfitsio

CPPFLAGS += -D_GNU_SOURCE -Iinclude -Isrc \
  $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(PACKAGES)))
CFLAGS += -std=gnu11 -Wall -Wextra -Werror -fPIC -fno-semantic-interposition -fno-math-errno \
  $(OPTIMISE) $(ARCH)
LDLIBS += $(shell pkg-config --libs $(PACKAGES)) -llapack -lblas -lm

LIBRARY_SOURCES := $(filter-out src/cli/%,$(shell find src -name '*.c'))
# Kernels are compiled twice: in double precision, and in single for the multigrid cycle.
KERNEL_SOURCES := $(filter %_kernel.c,$(LIBRARY_SOURCES))
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:%.c=$(BUILD)/%.o) $(KERNEL_SOURCES:%.c=$(BUILD)/%.single.o)
PROGRAM_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard src/cli/*.c))
LIBRARY := $(BUILD)/lib/libanisoprop.a

all: $(BUILD)/bin/anisoprop

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/%.single.o: %.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) -DSINGLE_PRECISION $(CFLAGS) -MMD -MP -c $< -o $@

$(LIBRARY): $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/bin/anisoprop: $(PROGRAM_OBJECTS) $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) $^ $(LDLIBS) -o $@

$(BUILD)/test/%: $(BUILD)/test/%.o $(LIBRARY)
	$(CC) $(LDFLAGS) $^ $(LDLIBS) -lcmocka -o $@

$(BUILD)/benchmarks/%: $(BUILD)/benchmarks/%.o $(LIBRARY)
	$(CC) $(LDFLAGS) $^ $(LDLIBS) -o $@

.PHONY: all
.SECONDARY:
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
