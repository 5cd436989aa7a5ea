"""`workbench`: a pattern or a program that is matched or run as it is typed."""
