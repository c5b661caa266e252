# The pages and the specs are installed as they lie in the source, so that links and imports still lead somewhere.
LIST_MANUAL = cd $(srcdir) && find README.md docs specs man -type f ! -name local.mk

.PHONY: install-manual uninstall-manual
install-manual:
	$(AM_V_at)files=$$($(LIST_MANUAL)) && for file in $$files; do \
	    $(MKDIR_P) '$(DESTDIR)$(docdir)'/"$$(dirname "$$file")" && \
	    $(INSTALL_DATA) "$(srcdir)/$$file" '$(DESTDIR)$(docdir)'/"$$file" || exit; \
	done

uninstall-manual:
	$(AM_V_at)files=$$($(LIST_MANUAL)) && for file in $$files; do rm -f '$(DESTDIR)$(docdir)'/"$$file"; done
