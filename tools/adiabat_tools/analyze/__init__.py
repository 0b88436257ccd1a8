"""The rise in another logger's file: files, table, reader, signal, periods, analysis."""
