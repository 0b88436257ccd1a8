"""The rise in another logger's file: files, table, columns, signal, periods, analysis."""
