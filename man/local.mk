dist_man_MANS = man/libcbsa.3
if WITH_COMPILER
dist_man_MANS += man/cbsa.1 man/cbsa-derive.1 man/cbsa.5
endif
