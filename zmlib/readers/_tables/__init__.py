"""Tables of any layout, from text or from a workbook."""
