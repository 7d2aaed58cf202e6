# make check     builds the library and the examples, and runs them. Each checks its own answers.
# make valgrind  runs the C and C++ ones under Valgrind.
# `check` passes over an example whose GMP, MPI or LuaJIT is missing; check-gmp, check-mpi and check-lua insist.

CARGO ?= cargo
CARGO_TARGET_DIR ?= $(abspath ../target)
export CARGO_TARGET_DIR
MPICC ?= mpicc
MPIRUN ?= mpirun
LUAJIT ?= luajit

LIB := $(CARGO_TARGET_DIR)/release
OUT := $(CARGO_TARGET_DIR)/c-examples
SHARED := $(LIB)/libpermatch.$(if $(filter Darwin,$(shell uname)),dylib,so)
WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow
CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g
LINK = -I../include $< $(LIB)/libpermatch.a $(LDFLAGS) $(LDLIBS) -lpthread -ldl -lm -o $@

PLAIN := count search pipeline budget stream threads values raii
OPTIONAL := gmp mpi lua
HAVE := $(shell $(CC) -E -include gmp.h -x c /dev/null >/dev/null 2>&1 && echo gmp) \
        $(shell command -v $(MPICC) >/dev/null && command -v $(MPIRUN) >/dev/null && echo mpi) \
        $(shell command -v $(LUAJIT) >/dev/null && echo lua)

.PHONY: check valgrind check-mpi check-lua ALWAYS
.PRECIOUS: $(OUT)/%

check: $(addprefix check-,$(PLAIN) $(HAVE))
	@for name in $(filter-out $(HAVE),$(OPTIONAL)); do echo "skipped, for it is not installed: $$name"; done

check-%: $(OUT)/%
	$<

valgrind: $(addprefix valgrind-,$(PLAIN) $(filter gmp,$(HAVE)))

valgrind-search: ARGUMENTS := 10
valgrind-%: $(OUT)/%
	valgrind --quiet --error-exitcode=1 --fair-sched=try --leak-check=full --errors-for-leak-kinds=definite,indirect \
	    --show-possibly-lost=no $< $(ARGUMENTS) >/dev/null

# Open MPI is kept to this machine's shared memory and loopback. The 18 x 18 matrix with entries i + j has no zeros
# and no equal rows; its permanent is the sum over k of k! (18 - k)! e_k(1..18) e_(18-k)(1..18).
check-mpi: $(OUT)/mpi
	awk 'BEGIN { for (i = 1; i <= 18; i++) for (j = 1; j <= 18; j++) printf "%d%s", i + j, j < 18 ? " " : "\n" }' >$(OUT)/sums.txt
	$(MPIRUN) $(if $(filter 0,$(shell id -u)),--allow-run-as-root) --oversubscribe --host localhost:2 -n 2 \
	    --mca plm isolated --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo \
	    $< $(OUT)/sums.txt 7 >$(OUT)/sums.count
	grep -x 136289851991744877079833119889018470400 $(OUT)/sums.count

check-lua: $(LIB)/libpermatch.a
	$(LUAJIT) count.lua ../include/permatch.h $(SHARED)

$(LIB)/libpermatch.a: ALWAYS
	$(CARGO) build --release --quiet --package libpermatch

$(OUT):
	mkdir -p $@

$(OUT)/gmp: LDLIBS += -lgmp
$(OUT)/mpi: private CC := $(MPICC)

$(OUT)/%: %.c expect.h ../include/permatch.h $(LIB)/libpermatch.a | $(OUT)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) $(LINK)

$(OUT)/%: %.cpp ../include/permatch.hpp ../include/permatch.h $(LIB)/libpermatch.a | $(OUT)
	$(CXX) -std=c++17 $(WARNINGS) $(CXXFLAGS) $(LINK)
