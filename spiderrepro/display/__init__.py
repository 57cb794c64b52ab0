"""How results show themselves: as tables and as plots. Nothing here changes a number."""
