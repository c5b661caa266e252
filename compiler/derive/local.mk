libcompiler_a_SOURCES += \
    compiler/cli/derive.c compiler/derive/closure.c compiler/derive/closure.h compiler/derive/compare.c \
    compiler/derive/derive.c compiler/derive/derive.h compiler/derive/edit.c compiler/derive/edit.h \
    compiler/derive/fold.c compiler/derive/fold.h compiler/derive/game.c compiler/derive/game.h compiler/derive/phrase.c compiler/derive/phrase.h \
    compiler/derive/proposal.c compiler/derive/proposal.h compiler/derive/sights.c compiler/derive/solve.c \
    compiler/derive/solve.h compiler/derive/target.c compiler/derive/target.h compiler/derive/view.c compiler/derive/view.h compiler/prove/cube.h \
    compiler/prove/implicant.c compiler/prove/linear.c compiler/prove/linear.h compiler/prove/project.c \
    compiler/prove/region.c compiler/prove/region.h

SYSTEM_TESTS += tests/system/test_derive.py tests/system/test_derive_games.py
dist_man1_MANS = man/cbsa-derive.1
