# Writes the made-up files in this folder: Rscript make.R
y <- c(1L, 1L, 2L, 1L, 3L, NA)
saveRDS(y, "vector.rds")
saveRDS(table(y), "table.rds", compress = "xz")
saveRDS(c(f1 = 3, f2 = 1, f3 = 1), "named.rds")
saveRDS(cbind(count = 1:3, people = c(3L, 1L, 1L)), "matrix.rds", compress = "bzip2")
saveRDS(list(count = y, sex = factor(rep(c("f", "m"), 3))), "list.rds", compress = FALSE)
saveRDS(matrix(c(1, 0, 1, 1, 1, 0), 3), "histories.rds")
saveRDS(1:1e9, "sequence.rds")
note <- "made up"
save(y, note, file = "objects.rda")
