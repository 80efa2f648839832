"""Pure functions on SI arrays, which know nothing of files, tables or plots."""
