"""ABB RAPID, in three dialects that share one writer."""
