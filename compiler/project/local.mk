# What helps in a user's project and editor: sources go on libcompiler_a_SOURCES, tests on SYSTEM_TESTS.
