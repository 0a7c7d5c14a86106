"""What a workbook knows of its cells that python-calamine does not pass on, with a module for each format."""
