"""Reports as plain values, whatever their format. The Interim analysis tab shows the same blocks."""
