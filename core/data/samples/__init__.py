"""From the samples' table, long or wide, to each patient's samples in order of time."""
