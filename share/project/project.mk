# `make` proves tank.cbsa and compiles it; `make run` runs it; `make check` is what CI does.
include cbsa.mk

CFLAGS ?= -O2 -Wall -Wextra
SOURCES = main.c controllers.c

# --runtime copies libcbsa into build/cbsa, so that nothing but the compiler has to be installed.
# --strict stops at a warning, such as of a plant model that cannot always be kept.
$(eval $(call cbsa_generate,Plant,tank.cbsa,build,--runtime --strict))

build/plant: $(SOURCES) build/Plant.c build/Plant.h
	$(CC) -std=c99 $(CFLAGS) -Ibuild -o $@ $(SOURCES) build/Plant.c build/cbsa/*.c -lm

.PHONY: run check clean
run: build/plant
	build/plant

check: run
	$(CBSA) fmt --check tank.cbsa

clean:
	rm -rf build
