# What clang-tidy needs to find the examples' headers, and the tests that run the examples.
EXAMPLE_CPPFLAGS =
EXAMPLE_TESTS =
