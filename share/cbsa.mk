# Rules for GNU make that prove a cbsa spec and generate its C.
#
#   $(eval $(call cbsa_generate,SYSTEM,SPEC,FOLDER,OPTIONS))
#
# makes FOLDER/SYSTEM.c and FOLDER/SYSTEM.h from SPEC and all that it imports. OPTIONS go to `cbsa build`.
# Compile with $(CBSA_CFLAGS) and link with $(CBSA_LIBS).

CBSA ?= cbsa
PKG_CONFIG ?= pkg-config
CBSA_CFLAGS ?= $(shell $(PKG_CONFIG) --cflags cbsa)
CBSA_LIBS ?= $(shell $(PKG_CONFIG) --libs cbsa)

cbsa_differ = $(subst x$1,,x$2)$(subst x$2,,x$1)
cbsa_quoted = '$(subst ','\'',$1)'

# cbsa leaves an unchanged file untouched, so a stamp records when the spec was last proved, and with what options.
define cbsa_generate
cbsa_goal := $$(.DEFAULT_GOAL)
cbsa_asked_$3/$1 = $$(strip $2 $4)
$3/$1.stamp: $$(if $$(call cbsa_differ,$$(cbsa_asked_$3/$1),$$(shell cat $3/$1.stamp 2>/dev/null)),cbsa-outdated)
$3/$1.stamp: $2 $$(if $$(and $$(wildcard $3/$1.c),$$(wildcard $3/$1.h)),,cbsa-outdated)
	$$(CBSA) build $2 --system $1 -o $3 --depfile $3/$1.specs.d --depfile-target $$@ $4
	@printf '%s\n' $$(call cbsa_quoted,$$(cbsa_asked_$3/$1)) >$$@
$3/$1.c $3/$1.h: $3/$1.stamp
	@:
-include $3/$1.specs.d
.PHONY: cbsa-outdated
.DEFAULT_GOAL := $$(cbsa_goal)
endef
