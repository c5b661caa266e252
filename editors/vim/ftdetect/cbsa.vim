autocmd BufNewFile,BufRead *.cbsa setfiletype cbsa
