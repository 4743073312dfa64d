"""The computer: files, folders, tables, threads and helper processes."""
