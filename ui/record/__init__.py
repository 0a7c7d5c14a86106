"""The project behind the open study: saving it, its record, its log, and recovery after a crash."""
