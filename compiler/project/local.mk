# What serves a user's project: the files that `init` writes, and those that are installed.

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
dist_cmake_DATA = share/cbsa-config.cmake share/cbsa-config-version.cmake share/cbsa-runtime.cmake
# The CMake package compiles these where the installed library is for another machine.
runtime_sourcesdir = $(pkgdatadir)
nobase_runtime_sources_DATA = $(CORE_RUNTIME) $(CORE_INCLUDES) $(POSIX_RUNTIME) $(POSIX_INCLUDES) \
    $(LINUX_RUNTIME) $(LINUX_INCLUDES) $(LOOKAHEAD_INCLUDES)
editorsdir = $(pkgdatadir)
nobase_dist_editors_DATA = editors/vim/ftdetect/cbsa.vim editors/vim/ftplugin/cbsa.vim \
    editors/vim/syntax/cbsa.vim editors/vscode/cbsa.tmLanguage.json editors/vscode/language-configuration.json \
    editors/vscode/package.json
completiondir = $(datadir)/bash-completion/completions

# The folders are known only now: `make install prefix=...` may change them.
install-data-local: install-manual
	$(MKDIR_P) '$(DESTDIR)$(cmakedir)' '$(DESTDIR)$(completiondir)'
	printf 'set(%s [==[%s]==])\n' version '$(PACKAGE_VERSION)' cmakedir '$(cmakedir)' bindir '$(bindir)' \
	    libdir '$(libdir)' includedir '$(includedir)' pkgdatadir '$(pkgdatadir)' \
	    link_libraries '$(RUNTIME_LIBS)' link_options '$(SANITIZERS)' \
	    >'$(DESTDIR)$(cmakedir)/cbsa-installed.cmake'
	printf 'set(%s_files %s)\n' freestanding '$(FREESTANDING_RUNTIME)' maths '$(MATHS_RUNTIME)' \
	    posix '$(POSIX_RUNTIME)' linux '$(LINUX_RUNTIME)' >>'$(DESTDIR)$(cmakedir)/cbsa-installed.cmake'
	chmod 644 '$(DESTDIR)$(cmakedir)/cbsa-installed.cmake'
	$(INSTALL_DATA) $(srcdir)/share/completion.bash '$(DESTDIR)$(completiondir)/cbsa'

uninstall-local: uninstall-manual
	rm -f '$(DESTDIR)$(cmakedir)/cbsa-installed.cmake' '$(DESTDIR)$(completiondir)/cbsa'
