"""The project file: a study with its data, its locked plan, its recorded looks and its log."""
