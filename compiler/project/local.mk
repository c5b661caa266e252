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
