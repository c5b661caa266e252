# A firmware tree with a build of its own: all that it takes from cbsa is what `cbsa build --runtime` writes.
#   make run        builds the firmware and runs it under QEMU
#   make run-host   runs the same sources on this machine
CBSA = ../../build/cbsa
CBSA_FLAGS =
OUT = ../../build/baremetal
# More flags and sources, for both programs.
EXTRA =
CROSS = arm-none-eabi-
CPU = -mcpu=cortex-m3 -mthumb
CFLAGS = -std=c99 -Os -ffp-contract=off -Wall -Wextra -Wpedantic -Wconversion
# Time is counted in instructions, 32 ns each, and skips ahead while the processor sleeps.
QEMU = qemu-system-arm -M mps2-an385 -nodefaults -nic none -display none -serial stdio -no-reboot
QEMU_CLOCK = -icount shift=5,sleep=off

GENERATED = $(OUT)/Quickbot.c
SOURCES = main.c print.c \
    $(patsubst %,../quickbot/%.c,backtrack hostile ordinary plant rover world) \
    $(patsubst %,../common/%.c,geometry mischief random scatter)
HEADERS = $(wildcard *.h ../quickbot/*.h ../common/*.h)
COMPILE = $(CFLAGS) -I.. -I$(OUT) $(SOURCES) $(GENERATED) $(OUT)/cbsa/*.c $(EXTRA)

.PHONY: all run run-host
all: $(OUT)/quickbot.elf

run: $(OUT)/quickbot.elf
	$(QEMU) $(QEMU_CLOCK) -kernel $<

run-host: $(OUT)/quickbot-host
	$<

# cbsa leaves a file alone if it would not change, hence the touch.
$(GENERATED): $(wildcard ../../specs/quickbot/*.cbsa) $(CBSA)
	$(CBSA) build ../../specs/quickbot/quickbot.cbsa -o $(OUT) --runtime $(CBSA_FLAGS)
	touch $@

# Only the simulated plant and the controllers need libm.
$(OUT)/quickbot.elf: mps2.c mps2.ld $(SOURCES) $(HEADERS) $(GENERATED)
	$(CROSS)gcc $(CPU) -ffreestanding -ffunction-sections -fdata-sections $(COMPILE) mps2.c \
	    -nostartfiles -T mps2.ld -Wl,--gc-sections -lm -o $@

$(OUT)/quickbot-host: host.c $(SOURCES) $(HEADERS) $(GENERATED)
	$(CC) $(COMPILE) host.c -lm -o $@
