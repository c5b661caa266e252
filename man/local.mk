dist_man_MANS = man/cbsa.1 man/cbsa-derive.1 man/cbsa.5 man/libcbsa.3
