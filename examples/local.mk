# The case studies. Each program is linked with the C that cbsa generates, after proving it, from its spec.
# The simulators know the true state, so the clauses that name a ghost are monitored too.
STUDY_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/examples -DCBSA_GHOSTS
STUDY_CFLAGS = -std=c99 $(COMMON_CFLAGS)
STUDY_LIBS = libstudy.a libcbsa.a -lm
# cbsa leaves a file alone if it would not change, hence the touch.
GENERATE = $(AM_V_GEN)generate() { ./cbsa$(EXEEXT) build "$(srcdir)/specs/$$1" -o $(@D) >$(@D).log && \
    touch $@ || { cat $(@D).log; false; }; }; $(MKDIR_P) $(@D) && generate

# What clang-tidy needs to find the examples' headers, and the tests that run the examples.
EXAMPLE_CPPFLAGS = $(STUDY_CPPFLAGS) -Igenerated/quickbot
EXAMPLE_TESTS =

noinst_LIBRARIES += libstudy.a
libstudy_a_CPPFLAGS = $(STUDY_CPPFLAGS)
libstudy_a_CFLAGS = $(STUDY_CFLAGS)
libstudy_a_SOURCES = \
    examples/common/geometry.c examples/common/geometry.h examples/common/log.c examples/common/log.h \
    examples/common/mischief.c examples/common/mischief.h examples/common/numbers.h \
    examples/common/options.c examples/common/options.h examples/common/output.c examples/common/output.h \
    examples/common/random.c examples/common/random.h examples/common/scatter.c examples/common/scatter.h \
    examples/common/study.c examples/common/study.h examples/common/svg.c examples/common/svg.h \
    examples/common/trial.c

QUICKBOT_PARTS = \
    specs/quickbot/energy.cbsa specs/quickbot/mission_planning.cbsa specs/quickbot/navigation.cbsa \
    specs/quickbot/plant.cbsa specs/quickbot/rover.cbsa specs/quickbot/sensing.cbsa

noinst_PROGRAMS += quickbot
quickbot_CPPFLAGS = $(STUDY_CPPFLAGS) -Igenerated/quickbot
quickbot_CFLAGS = $(STUDY_CFLAGS)
quickbot_LDADD = $(STUDY_LIBS)
quickbot_SOURCES = \
    examples/quickbot/backtrack.c examples/quickbot/backtrack.h examples/quickbot/hostile.c \
    examples/quickbot/hostile.h examples/quickbot/main.c examples/quickbot/model.h \
    examples/quickbot/ordinary.c examples/quickbot/ordinary.h examples/quickbot/plant.c \
    examples/quickbot/plant.h examples/quickbot/record.c examples/quickbot/record.h \
    examples/quickbot/rover.c examples/quickbot/rover.h examples/quickbot/world.c examples/quickbot/world.h
nodist_quickbot_SOURCES = generated/quickbot/Quickbot.c
$(quickbot_OBJECTS): generated/quickbot/Quickbot.c
generated/quickbot/Quickbot.c: specs/quickbot/quickbot.cbsa $(QUICKBOT_PARTS) cbsa$(EXEEXT)
	$(GENERATE) quickbot/quickbot.cbsa

noinst_PROGRAMS += quickbot-noisy
quickbot_noisy_CPPFLAGS = $(STUDY_CPPFLAGS) -Igenerated/noisy
quickbot_noisy_CFLAGS = $(STUDY_CFLAGS)
quickbot_noisy_LDADD = $(STUDY_LIBS)
quickbot_noisy_SOURCES = $(quickbot_SOURCES)
nodist_quickbot_noisy_SOURCES = generated/noisy/Quickbot.c
$(quickbot_noisy_OBJECTS): generated/noisy/Quickbot.c
generated/noisy/Quickbot.c: specs/quickbot/noisy.cbsa $(QUICKBOT_PARTS) cbsa$(EXEEXT)
	$(GENERATE) quickbot/noisy.cbsa

CLEANFILES += generated/*.log generated/*/*.c generated/*/*.h

.PHONY: demo
demo: cbsa$(EXEEXT) quickbot$(EXEEXT)
	@echo "== Proving specs/quickbot/quickbot.cbsa"
	@cd $(srcdir) && "$(abs_builddir)/cbsa$(EXEEXT)" check specs/quickbot/quickbot.cbsa
	@echo
	@echo "== Running its generated C, on the mission of the paper"
	@./quickbot$(EXEEXT)
