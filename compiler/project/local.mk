# What serves a user's project: `init`, stubs, depfiles, logs, editors, and the files installed for them.
libcompiler_a_SOURCES += \
    compiler/cli/fmt.c compiler/cli/init.c compiler/cli/lsp.c compiler/editor/answers.c \
    compiler/editor/document.c compiler/editor/document.h compiler/editor/places.c compiler/editor/places.h \
    compiler/editor/proving.c compiler/editor/proving.h compiler/editor/server.c compiler/editor/server.h \
    compiler/editor/transport.c compiler/editor/transport.h compiler/emit/stubs.c compiler/emit/stubs.h \
    compiler/project/depfile.c compiler/project/depfile.h compiler/project/template.c \
    compiler/project/template.h compiler/replay/renames.c compiler/replay/renames.h compiler/replay/sampler.c \
    compiler/replay/sampler.h compiler/replay/summary.c compiler/replay/summary.h compiler/replay/waves.c \
    compiler/replay/waves.h compiler/sema/references.c compiler/sema/references.h compiler/syntax/format.c \
    compiler/syntax/format.h

PROJECT_FILES = share/project/tank.cbsa share/project/controllers.c share/project/main.c \
    share/project/project.mk share/cbsa.mk share/project/ci.yml share/project/gitignore
nodist_libcompiler_a_SOURCES += compiler/project/project_files.c
CLEANFILES += compiler/project/project_files.c
EXTRA_DIST += $(PROJECT_FILES) share/completion.bash

compiler/project/project_files.c: $(PROJECT_FILES) compiler/embed
	$(AM_V_GEN)$(MKDIR_P) compiler/project && \
	$(srcdir)/compiler/embed project_files $(srcdir) $(PROJECT_FILES) >$@.new && mv $@.new $@

# GNU make looks for an included file in /usr/local/include and /usr/include.
makefragmentdir = $(includedir)
makefragment_DATA = share/cbsa.mk
cmakedir = $(libdir)/cmake/cbsa
dist_cmake_DATA = share/cbsa-config.cmake share/cbsa-config-version.cmake
editorsdir = $(pkgdatadir)
nobase_dist_editors_DATA = editors/vim/ftdetect/cbsa.vim editors/vim/ftplugin/cbsa.vim \
    editors/vim/syntax/cbsa.vim editors/vscode/cbsa.tmLanguage.json editors/vscode/language-configuration.json \
    editors/vscode/package.json
completiondir = $(datadir)/bash-completion/completions

# The folders are known only now: `make install prefix=...` may change them.
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(cmakedir)' '$(DESTDIR)$(completiondir)'
	printf 'set(%s [==[%s]==])\n' version '$(PACKAGE_VERSION)' cmakedir '$(cmakedir)' bindir '$(bindir)' \
	    libdir '$(libdir)' includedir '$(includedir)' link_options '$(SANITIZERS)' \
	    >'$(DESTDIR)$(cmakedir)/cbsa-installed.cmake'
	chmod 644 '$(DESTDIR)$(cmakedir)/cbsa-installed.cmake'
	$(INSTALL_DATA) $(srcdir)/share/completion.bash '$(DESTDIR)$(completiondir)/cbsa'

uninstall-local:
	rm -f '$(DESTDIR)$(cmakedir)/cbsa-installed.cmake' '$(DESTDIR)$(completiondir)/cbsa'

check_PROGRAMS += tests/fuzz/mutate_spec tests/fuzz/mutate_trace
tests_fuzz_mutate_spec_SOURCES = tests/fuzz/spec.c tests/fuzz/mutate.c tests/fuzz/target.h
tests_fuzz_mutate_spec_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_fuzz_mutate_spec_CFLAGS = $(COMPILER_CFLAGS)
tests_fuzz_mutate_spec_LDADD = $(COMPILER_LINK)
tests_fuzz_mutate_trace_SOURCES = tests/fuzz/trace.c tests/fuzz/mutate.c tests/fuzz/target.h
tests_fuzz_mutate_trace_CPPFLAGS = $(COMPILER_CPPFLAGS)
tests_fuzz_mutate_trace_CFLAGS = $(COMPILER_CFLAGS)
tests_fuzz_mutate_trace_LDADD = $(COMPILER_LINK)
EXTRA_DIST += tests/fuzz/run tests/fuzz/traces tests/installation

SYSTEM_TESTS += tests/system/test_editors.py tests/system/test_format.py tests/system/test_fuzz.py \
    tests/system/test_limits.py tests/system/test_logs.py tests/system/test_projects.py \
    tests/system/test_tutorial.py
