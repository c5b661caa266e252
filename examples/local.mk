# The case studies. Each program is linked with the C that cbsa generates, after proving it, from its spec.
# The simulators know the true state, so the clauses that name a ghost are monitored too.
STUDY_CPPFLAGS = $(AM_CPPFLAGS) $(SYSTEM_FEATURES) -I$(srcdir)/examples -DCBSA_GHOSTS
STUDY_CFLAGS = -std=c99 $(COMMON_CFLAGS)
STUDY_LIBS = libstudy.a libcbsa.a -lm -lpthread
# cbsa leaves a file alone if it would not change, hence the touch.
GENERATE = $(AM_V_GEN)generate() { ./cbsa$(EXEEXT) build "$(srcdir)/specs/$$1" $$2 -o $(@D) --strict --timeout 600 \
    >$(@D).log && touch $@ || { cat $(@D).log; false; }; }; $(MKDIR_P) $(@D) && generate

# What clang-tidy needs to find the examples' headers, and the tests that run the examples.
EXAMPLE_CPPFLAGS = $(STUDY_CPPFLAGS) \
    -Igenerated/quickbot -Igenerated/mission -Igenerated/pendulum -Igenerated/cruise -Igenerated/drone
EXAMPLE_TESTS = \
    tests/examples/test_campaigns.py tests/examples/test_outputs.py tests/examples/test_parts.py \
    tests/examples/test_realtime.py tests/examples/test_specs.py tests/examples/test_baremetal.py \
    tests/examples/test_misra.py tests/examples/test_eva.py
EXTRA_DIST += $(EXAMPLE_TESTS) tests/examples/parts.c tests/examples/studies.py
EXTRA_DIST += examples/baremetal examples/python tests/examples/same_maths.c

# Only `make examples` and `make check` build them, so that no proof stands in the way of an installation.
STUDIES =
check_LIBRARIES = libstudy.a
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

STUDIES += quickbot
quickbot_CPPFLAGS = $(STUDY_CPPFLAGS) -Igenerated/quickbot
quickbot_CFLAGS = $(STUDY_CFLAGS)
quickbot_LDADD = $(STUDY_LIBS)
quickbot_SOURCES = \
    examples/quickbot/backtrack.c examples/quickbot/backtrack.h examples/quickbot/hostile.c \
    examples/quickbot/hostile.h examples/quickbot/main.c examples/quickbot/model.h \
    examples/quickbot/ordinary.c examples/quickbot/ordinary.h examples/quickbot/plant.c \
    examples/quickbot/plant.h examples/quickbot/realtime.c examples/quickbot/realtime.h \
    examples/quickbot/record.c examples/quickbot/record.h \
    examples/quickbot/rover.c examples/quickbot/rover.h examples/quickbot/world.c examples/quickbot/world.h
nodist_quickbot_SOURCES = generated/quickbot/Quickbot.c
$(quickbot_OBJECTS): generated/quickbot/Quickbot.c
generated/quickbot/Quickbot.c: specs/quickbot/quickbot.cbsa $(QUICKBOT_PARTS) cbsa$(EXEEXT)
	$(GENERATE) quickbot/quickbot.cbsa --recorder

STUDIES += quickbot-noisy
quickbot_noisy_CPPFLAGS = $(STUDY_CPPFLAGS) -Igenerated/noisy
quickbot_noisy_CFLAGS = $(STUDY_CFLAGS)
quickbot_noisy_LDADD = $(STUDY_LIBS)
quickbot_noisy_SOURCES = $(quickbot_SOURCES)
nodist_quickbot_noisy_SOURCES = generated/noisy/Quickbot.c
$(quickbot_noisy_OBJECTS): generated/noisy/Quickbot.c
generated/noisy/Quickbot.c: specs/quickbot/noisy.cbsa $(QUICKBOT_PARTS) cbsa$(EXEEXT)
	$(GENERATE) quickbot/noisy.cbsa --recorder

STUDIES += mission
mission_CPPFLAGS = $(STUDY_CPPFLAGS) -Igenerated/mission
mission_CFLAGS = $(STUDY_CFLAGS)
mission_LDADD = $(STUDY_LIBS)
mission_SOURCES = \
    examples/mission/advanced.c examples/mission/advanced.h examples/mission/grid.c examples/mission/grid.h \
    examples/mission/main.c examples/mission/map.c examples/mission/map.h examples/mission/record.c \
    examples/mission/record.h examples/mission/route.c examples/mission/route.h examples/mission/rover.c \
    examples/mission/rover.h
nodist_mission_SOURCES = generated/mission/Mission.c
$(mission_OBJECTS): generated/mission/Mission.c
generated/mission/Mission.c: cbsa$(EXEEXT) \
    specs/mission/mission.cbsa specs/mission/mission_planning.cbsa specs/mission/navigation.cbsa \
    specs/mission/time.cbsa specs/quickbot/rover.cbsa
	$(GENERATE) mission/mission.cbsa

STUDIES += pendulum
pendulum_CPPFLAGS = $(STUDY_CPPFLAGS) -Igenerated/pendulum
pendulum_CFLAGS = $(STUDY_CFLAGS)
pendulum_LDADD = $(STUDY_LIBS)
pendulum_SOURCES = \
    examples/pendulum/advanced.c examples/pendulum/advanced.h examples/pendulum/cart.c \
    examples/pendulum/cart.h examples/pendulum/main.c
nodist_pendulum_SOURCES = generated/pendulum/Pendulum.c
$(pendulum_OBJECTS): generated/pendulum/Pendulum.c
generated/pendulum/Pendulum.c: cbsa$(EXEEXT) \
    specs/pendulum/pendulum.cbsa
	$(GENERATE) pendulum/pendulum.cbsa

STUDIES += cruise
cruise_CPPFLAGS = $(STUDY_CPPFLAGS) -Igenerated/cruise
cruise_CFLAGS = $(STUDY_CFLAGS)
cruise_LDADD = $(STUDY_LIBS)
cruise_SOURCES = \
    examples/cruise/advanced.c examples/cruise/advanced.h examples/cruise/main.c examples/cruise/road.c \
    examples/cruise/road.h
nodist_cruise_SOURCES = generated/cruise/Cruise.c
$(cruise_OBJECTS): generated/cruise/Cruise.c
generated/cruise/Cruise.c: cbsa$(EXEEXT) \
    specs/cruise/cruise.cbsa
	$(GENERATE) cruise/cruise.cbsa

STUDIES += drone
drone_CPPFLAGS = $(STUDY_CPPFLAGS) -Igenerated/drone
drone_CFLAGS = $(STUDY_CFLAGS)
drone_LDADD = $(STUDY_LIBS)
drone_SOURCES = \
    examples/drone/advanced.c examples/drone/advanced.h examples/drone/airframe.c examples/drone/airframe.h \
    examples/drone/flight.c examples/drone/flight.h examples/drone/main.c examples/drone/record.c \
    examples/drone/record.h
nodist_drone_SOURCES = generated/drone/Drone.c
$(drone_OBJECTS): generated/drone/Drone.c
generated/drone/Drone.c: cbsa$(EXEEXT) \
    specs/drone/altitude.cbsa specs/drone/axis.cbsa specs/drone/drone.cbsa specs/drone/flight.cbsa \
    specs/drone/supervisor.cbsa
	$(GENERATE) drone/drone.cbsa

CLEANFILES += generated/*.log generated/*/*.c generated/*/*.h

.PHONY: examples demo
examples: $(STUDIES)

demo: cbsa$(EXEEXT) quickbot$(EXEEXT)
	@echo "== Proving specs/quickbot/quickbot.cbsa"
	@cd $(srcdir) && "$(abs_builddir)/cbsa$(EXEEXT)" check specs/quickbot/quickbot.cbsa
	@echo
	@echo "== Running its generated C, on the mission of the paper"
	@./quickbot$(EXEEXT)
