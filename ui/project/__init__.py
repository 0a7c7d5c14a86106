"""The project behind a document: its file, its log and what it keeps. It has no tab of its own."""
