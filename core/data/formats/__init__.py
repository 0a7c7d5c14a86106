"""A reader for each kind of file. All give a Table; `files.read_table` chooses among them."""
