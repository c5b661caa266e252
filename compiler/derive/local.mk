# cbsa derive: its sources go on libcompiler_a_SOURCES, its tests on SYSTEM_TESTS.
